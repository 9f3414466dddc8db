"""95 % confidence intervals that suit counts, means and ratios."""

import math
from typing import Any

import numpy as np

_TAILS = 0.025, 0.975
_Z = 1.959964


def poisson(count: Any) -> tuple[Any, Any]:
    """Return Garwood's exact interval for the expected value of a count, or of each in a column."""
    from scipy.special import gammaincinv  # slow to load

    return np.nan_to_num(gammaincinv(count, _TAILS[0])), gammaincinv(count + 1, _TAILS[1])


def _t(seeds: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(seeds - 1, _TAILS[1]))


def _widening(pearson: float, seeds: int) -> float:
    """Return the quasi-likelihood's dispersion: how much more seeds differ than by chance alone.

    It is estimated from few seeds, so it is raised by the step from the normal to Student's t.
    """
    return max(pearson / (seeds - 1) * (_t(seeds) / _Z) ** 2, 1.0) if seeds > 1 else 1.0


def of_mean_count(counts: Any) -> tuple[float, float]:
    """Widen the exact Poisson interval by the dispersion between seeds."""
    pearson = counts.var() * len(counts) / counts.mean() if counts.sum() else 0.0
    spread = _widening(pearson, len(counts))
    low, high = poisson(counts.sum() / spread)
    return float(low) * spread / len(counts), float(high) * spread / len(counts)


def of_mean(values: Any) -> tuple[float, float]:
    """Use Student's t. One value has no interval.

    Integers are differences of counts. If events are rare, a few seeds may all agree, so the
    interval is at least that of the gains less the losses as Poisson counts. Their two intervals
    are joined by the method of variance estimates recovery.
    """
    if len(values) < 2:
        return math.nan, math.nan
    below = above = _t(len(values)) * values.std(ddof=1) / math.sqrt(len(values))
    if np.issubdtype(values.dtype, np.integer):
        totals = np.array([values[values > 0].sum(), -values[values < 0].sum()])
        down, up = abs(np.array(poisson(totals)) - totals) / len(values)
        below, above = (
            max(below, math.hypot(down[0], up[1])),
            max(above, math.hypot(up[0], down[1])),
        )
    return float(values.mean() - below), float(values.mean() + above)


def of_positive_mean(values: Any) -> tuple[float, float]:
    """Use Student's t on logarithms, so that the interval stays above 0."""
    if values.min() <= 0:
        low, high = of_mean(values)
        return max(low, 0.0), high
    logs = np.log(values)
    low, high = (float(values.mean() * np.exp(end - logs.mean())) for end in of_mean(logs))
    return low, high


def of_count_ratio(after: Any, before: Any) -> tuple[float, float]:
    """Given both totals, the share of one is binomial. This is its exact interval, as a ratio.

    It is widened by the dispersion of that share between seeds.
    """
    from scipy.special import betaincinv

    both = after + before
    share = after.sum() / max(both.sum(), 1)
    variances = np.maximum(both * share * (1 - share), 1e-12)
    spread = _widening(float(((after - both * share) ** 2 / variances).sum()), len(both))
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
