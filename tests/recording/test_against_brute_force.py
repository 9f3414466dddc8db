"""PET and distance of two bodies on random arcs, against every pair of moments."""

import numpy as np
import pytest
import shapely

from sumo_intersafe.geometry.bodies import HALF, TRAVEL, UX, UY, X, Y, corners
from sumo_intersafe.recording.measures import Party, encroachment, least_distance
from sumo_intersafe.recording.tracks import COLUMNS, DRIVEN, SPEED, STEP

STEP_S, ROWS, FINER = 0.1, 90, 4


def random_track(draw):
    """Return a function from steps to rows, for a body that passes near the origin."""
    speed, bend, heading = draw.uniform(4, 12), draw.uniform(-0.04, 0.04), draw.uniform(0, 6.28)
    middle, shift, half = draw.uniform(30, 60), draw.uniform(-2, 2, 2), draw.choice([1, 2.5, 6])

    def rows(steps):
        along, track = (steps - middle) * STEP_S * speed, np.zeros((len(steps), COLUMNS))
        angle = heading + bend * along
        track[:, X] = shift[0] + (np.sin(angle) - np.sin(heading)) / bend
        track[:, Y] = shift[1] - (np.cos(angle) - np.cos(heading)) / bend
        track[:, UX], track[:, UY], track[:, HALF] = np.cos(angle), np.sin(angle), half
        track[:, DRIVEN], track[:, TRAVEL] = along, along * (1 + abs(bend) * (half + 1))
        track[:, SPEED], track[:, STEP] = speed, steps
        return track

    return rows


@pytest.mark.parametrize("seed", range(40))
def test_pet_and_distance(seed):
    draw, steps = np.random.default_rng(seed), np.arange(0, ROWS - 1 + 1e-9, 1 / FINER)
    tracks = random_track(draw), random_track(draw)
    one, other = (shapely.polygons(corners(rows(steps), 2.0)) for rows in tracks)
    here, there = shapely.STRtree(other).query(one, "intersects")
    true_pet = np.abs(here - there).min() / FINER * STEP_S if len(here) else np.inf
    a, b = (Party(rows(np.arange(float(ROWS))), 2.0, 0.0, ROWS - 1.0) for rows in tracks)
    work = np.zeros((2, COLUMNS))
    pet = min(encroachment(a, b, work)[0], encroachment(b, a, work)[0]) * STEP_S
    assert pet == pytest.approx(true_pet, abs=0.06)
    assert least_distance(a, b, work) == pytest.approx(shapely.distance(one, other).min(), abs=0.16)
