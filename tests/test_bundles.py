"""Kernels see a bundle's arrays as Python does."""

import copy
from dataclasses import dataclass, replace

import numba
import numpy as np

from sumo_intersafe.bundles import Bundle


@dataclass(frozen=True, eq=False)
class Pair(Bundle):
    flags: np.ndarray
    cube: np.ndarray


@numba.njit(_nrt=False)
def mark(pair):
    pair.cube[1, 2, 3] = len(pair.flags) + pair.flags[-1]
    return pair.cube.shape


def pair():
    return Pair(np.array([False, True]), np.zeros((2, 4, 5), np.float32))


def test_a_kernel_reads_and_writes_the_right_cells():
    one = pair()
    assert mark(one) == (2, 4, 5)
    assert one.cube[1, 2, 3] == one.cube.sum() == 3


def test_a_copy_or_a_replacement_does_not_write_to_the_original():
    original = pair()
    mark(original)
    original.cube[:] = 0
    for other in copy.deepcopy(original), replace(original, cube=np.zeros((3, 3, 4), np.float32)):
        mark(other)
        assert other.cube.sum() == 3 and not original.cube.any()
