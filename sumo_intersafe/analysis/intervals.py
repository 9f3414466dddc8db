"""95 % confidence intervals that suit counts, means and ratios."""

import math
from typing import Any

import numpy as np

_TAILS = 0.025, 0.975


def poisson(count: Any) -> tuple[Any, Any]:
    """Return Garwood's exact interval for the expected value of a count, or of each in a column."""
    from scipy.special import gammaincinv  # slow to load

    return np.nan_to_num(gammaincinv(count, _TAILS[0])), gammaincinv(count + 1, _TAILS[1])


def _dispersion(counts: Any) -> float:
    """Return how much more counts vary from seed to seed than chance alone would make them."""
    if len(counts) < 2 or not counts.sum():
        return 1.0
    return max(float(counts.var(ddof=1) / counts.mean()), 1.0)


def of_mean_count(counts: Any) -> tuple[float, float]:
    """Widen the Poisson interval by the dispersion between seeds."""
    spread = _dispersion(counts)
    low, high = poisson(counts.sum() / spread)
    return float(low) * spread / len(counts), float(high) * spread / len(counts)


def of_mean(values: Any) -> tuple[float, float]:
    """Use Student's t. One value has no interval."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return math.nan, math.nan
    half = stdtrit(len(values) - 1, _TAILS[1]) * values.std(ddof=1) / math.sqrt(len(values))
    return float(values.mean() - half), float(values.mean() + half)


def of_positive_mean(values: Any) -> tuple[float, float]:
    """Use Student's t on logarithms, so that the interval stays above 0."""
    if values.min() <= 0:
        low, high = of_mean(values)
        return max(low, 0.0), high
    logs = np.log(values)
    low, high = (float(values.mean() * np.exp(end - logs.mean())) for end in of_mean(logs))
    return low, high


def of_count_ratio(after: Any, before: Any) -> tuple[float, float]:
    """Given both totals, the share of one is binomial. This is its exact interval, as a ratio."""
    from scipy.special import betaincinv

    spread = max(_dispersion(after), _dispersion(before))
    own, other = after.sum() / spread, before.sum() / spread
    low = float(betaincinv(own, other + 1, _TAILS[0])) if own else 0.0
    high = float(betaincinv(own + 1, other, _TAILS[1])) if other else 1.0
    return low / (1 - low), high / (1 - high) if high < 1 else math.inf


def of_ratio(after: Any, before: Any) -> tuple[float, float]:
    """Use Student's t on the logarithms of the paired ratios."""
    if min(after.min(), before.min()) <= 0:
        return math.nan, math.nan
    logs, ratio = np.log(after / before), after.sum() / before.sum()
    low, high = (float(ratio * np.exp(end - logs.mean())) for end in of_mean(logs))
    return low, high
