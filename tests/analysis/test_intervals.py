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
