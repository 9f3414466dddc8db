import numpy as np
import pytest
from scipy import stats

from sumo_intersafe.analysis import intervals


def test_poisson_intervals_are_the_tabulated_ones():
    low, high = intervals.poisson(np.array([0, 10]))
    assert [*low, *high] == pytest.approx([0, 4.795, 3.689, 18.39], abs=0.001)


def test_counts_that_vary_widely_get_a_wide_interval_above_zero():
    steady, wild = (intervals.of_mean_count(np.array(counts)) for counts in ([21, 21], [6, 36]))
    assert 0 < wild[0] < steady[0] < 21 < steady[1] < wild[1]


def test_paired_intervals_are_scipys():
    after, before = np.array([4.0, 5, 3]), np.array([10.0, 11, 9])
    assert intervals.of_mean(after - before * 0.9) == pytest.approx(
        stats.ttest_rel(after, before * 0.9).confidence_interval()
    )
    shares = stats.binomtest(12, 42).proportion_ci()
    assert intervals.of_count_ratio(after, before) == pytest.approx([s / (1 - s) for s in shares])


def counts(draw, mean, dispersion, seeds):
    if dispersion == 1:
        return draw.poisson(mean, seeds)
    return draw.negative_binomial(mean / (dispersion - 1), 1 / dispersion, seeds)


@pytest.mark.parametrize("seeds", [2, 3, 6, 20])
@pytest.mark.parametrize(("mean", "dispersion"), [(0.3, 1), (3, 2), (20, 1), (20, 4), (400, 10)])
def test_intervals_hold_the_truth_as_often_as_they_say(seeds, mean, dispersion):
    draw, trials = np.random.default_rng(1), 1500
    covered = np.zeros(4)
    for _ in range(trials):
        before, after = (counts(draw, one, dispersion, seeds) for one in (mean, mean / 2))
        found = (
            (intervals.of_mean_count(before), mean),
            (intervals.of_mean(after - before), -mean / 2),
            (intervals.of_mean(-before), -mean),
            (intervals.of_count_ratio(after, before), 0.5),
        )
        covered += [low <= truth <= high for (low, high), truth in found]
    assert (covered / trials).min() >= 0.93  # three standard errors below 0.95
