from collections import Counter
from itertools import permutations

import numpy as np
import pytest
import shapely
from helpers import CROSSROADS, net_of

from sumo_intersafe.geometry.areas import conflict_areas
from sumo_intersafe.geometry.bodies import HALF, Line, corners, sweep
from sumo_intersafe.geometry.drawings import Jointed
from sumo_intersafe.geometry.hold_lines import hold_line
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.geometry.outlines import outline
from sumo_intersafe.geometry.passages import CELL_M, Body, cut_passage
from sumo_intersafe.geometry.paths import lanes_behind, point_behind

NETWORK = read_network(CROSSROADS)
JUNCTION = NETWORK.junction("C")
MOVES = {move.id: move for move in JUNCTION.movements}


def passage(name, body):
    move = MOVES[name]
    return cut_passage(JUNCTION, [move.approach, *move.via, move.exit], 0, body, 20.0)


def test_a_right_angle_crossing_is_as_long_as_a_body_plus_the_other_is_wide():
    area = next(a for a in conflict_areas(JUNCTION) if a.name == "SC_0>CN_0 x WC_0>CE_0")
    reach = 0.9 + 0.15
    for middle, (alpha, beta) in zip((5.6, 15.2), area.intervals, strict=True):
        assert middle - reach - 0.11 < alpha <= middle - reach
        assert middle + reach + 5 <= beta < middle + reach + 5.11


def test_the_papers_junction_has_three_crossings():
    areas = conflict_areas(read_network(net_of("three_paths")).junction("C"))
    assert [area.kind for area in areas] == ["crossing"] * 3


def test_buses_sweep_lanes_that_cars_do_not():
    cars = Counter(area.kind for area in conflict_areas(JUNCTION))
    buses = Counter(area.kind for area in conflict_areas(JUNCTION, Body(12, 2.5)))
    assert cars == {"crossing": 36, "merging": 8, "diverging": 8}
    assert buses["side-swipe"] > 0


def overlaps(ahead, behind, width):
    """Return the pairs of rows, counted in fours, in which any parts of two bodies overlap."""
    ones, others = (np.vstack([part[::4] for part in parts]) for parts in (ahead, behind))
    tree = shapely.STRtree(shapely.polygons(corners(others, width)))
    pairs = tree.query(shapely.polygons(corners(ones, width)), "intersects")
    pairs = pairs[:, ones[pairs[0], HALF] * others[pairs[1], HALF] > 0]
    return np.unique(pairs % [[len(ahead[0][::4])], [len(behind[0][::4])]], axis=1)


@pytest.mark.parametrize("body", [Body(5, 1.8), Body(12, 2.5, 0.5), Body(16.5, 2.55, 0, 9.25)])
def test_hold_lines_match_an_exhaustive_search_by_shapely(body):
    for names in permutations(["WC_1>CN_1", "SC_1>CN_1", "WC_1>CE_1", "NC_0>CW_0"], 2):
        first, second = (passage(name, body) for name in names)
        drawn = overlaps(*(outline(p).parts for p in (first, second)), body.width)
        inside = [
            np.isin(4 * rows, outline(p).inside[1:])
            for rows, p in zip(drawn, (first, second), strict=True)
        ]
        solid = overlaps(*(outline(p).solid for p in (first, second)), body.width)
        pairs = np.hstack([solid, drawn[:, inside[0] & inside[1]]])
        line = hold_line(first, second, 0.15)
        assert line or not pairs.size
        for lead, own in pairs.T * 4 * CELL_M - 20:
            cell = min(int(max(lead - line.start, 0) / CELL_M), len(line.limits) - 1)
            assert lead < line.end and line.limits[cell] < own


def test_one_who_straddles_the_exit_lanes_stays_out_until_the_other_has_passed():
    first, second = passage("WC_1>CE_1", Body(12, 2.5)), passage("SC_0>CE_0", Body(12, 2.5, 1.25))
    line = hold_line(first, second, 0.15)
    rear_comes_out = round((first.cleared - line.start) / CELL_M)
    assert line.limits[:rear_comes_out].max() < second.movement.length


def test_a_vehicle_that_has_yet_to_change_in_is_left_a_gap():
    car = passage("WC_0>CE_0", Body(5, 1.8))
    plain, ahead = (hold_line(car._replace(prospective=p), car, 0.15) for p in (False, True))
    assert plain.limits[50] - ahead.limits[50] + ahead.start - plain.start == pytest.approx(2.5)


@pytest.mark.parametrize("degrees", [20, 90, 150])
@pytest.mark.parametrize("nose", [0.3, 1.0, 6.0])
def test_a_jointed_body_has_the_mitre_that_shapely_draws(degrees, nose):
    way = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    line = Line(np.array([-20.0, 0, 20]), np.array([[-20.0, 0], [0, 0], 20 * way]), 0.0)
    body = Jointed(line, line, np.zeros(1), np.array([nose]), 16.0, 2.4, (0.0, 1.2))
    poses = np.vstack(body.segments(np.array([[nose - 16], [0.0]])))
    ground = shapely.union_all(shapely.polygons(corners(poses, 2.4)))
    axis = shapely.LineString([(-10, 0), (0, 0), 10 * way])
    drawn = shapely.get_coordinates(axis.buffer(1.2, cap_style="flat", join_style="mitre"))
    tips = shapely.points(drawn[np.hypot(*drawn.T) < 5])
    assert len(tips) >= 2 and shapely.distance(ground, tips).max() < 1e-6


def test_a_lateral_offset_follows_the_lane_at_each_end_of_the_body():
    corner = Line(np.array([0.0, 10, 20]), np.array([[0.0, 0], [10, 0], [10, 10]]), -1.0)
    ((x, y, *_),) = sweep(corner, np.array([11.0]), 2.0, 0.6)
    assert (x, y) == pytest.approx((10, 0))


def test_after_a_lane_change_on_the_exit_the_tail_stays_where_it_was():
    move = MOVES["WC_0>CS_0"]
    driven = (move.approach, *move.via, move.exit)
    assert lanes_behind(NETWORK.lanes["CS_1"], driven, 12) == driven[:-1]


def test_in_sublanes_the_tail_is_dragged_along_instead():
    move, beside = MOVES["WC_0>CS_0"], NETWORK.lanes["CS_1"]
    lanes, turn = (move.approach, *move.via, beside), move.via[-1]
    for drags, left in (True, 3.2 - 1.0), (False, 0.0):
        index, place = point_behind(lanes, -2.0, -1.0, drags)
        assert lanes[index] is turn
        assert place == pytest.approx(turn.point_at(turn.length - 2, left))
