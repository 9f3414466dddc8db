import math

import pytest
from helpers import CROSSROADS, add_crossing_pair, play

from sumo_intersafe import load_run
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.recording.crash_types import crash_type, risk_of_death
from sumo_intersafe.recording.traversals import Identity, Sighted

MOVES = {move.id: move for move in read_network(CROSSROADS).junction("C").movements}
CAR = Sighted(Identity("car", "car", 5, 1.8, 1500, True), None, 10, (0, 0), 0)


@pytest.mark.parametrize(
    ("one", "other", "kind"),
    [
        ("SC_0>CN_0", "WC_0>CE_0", "SCP"),
        ("SC_1>CW_1", "NC_0>CS_0", "LTAP/OD"),
        ("SC_1>CW_1", "WC_0>CE_0", "LTAP/LD"),
        ("SC_1>CW_1", "EC_1>CW_1", "LTIP"),
        ("SC_0>CE_0", "WC_0>CE_0", "RTIP"),
        ("SC_0>CE_0", "SC_0>CN_0", "rear-end"),
    ],
)
def test_the_type_follows_from_the_movements(one, other, kind):
    for moves in (one, other), (other, one):
        assert crash_type(CAR, CAR, [MOVES[name] for name in moves], False) == kind


def test_types_that_need_no_movement():
    def like(front=(0, 0), **who):
        return crash_type(
            CAR, CAR._replace(front=front, who=CAR.who._replace(**who)), [None] * 2, False
        )

    found = like((5, 0)), like((1, 1.7)), like(person=True), like(cyclist=True)
    assert found == ("rear-end", "sideswipe", "pedestrian", "cyclist")


def test_risks_follow_the_published_curves(tmp_path):
    play(add_crossing_pair, policy="observe", out=tmp_path)
    run = load_run(tmp_path)
    (crash,) = run.collisions.itertuples()
    assert crash.crash_type == "SCP" and crash.delta_v == pytest.approx(
        13.89 / math.sqrt(2), abs=0.01
    )
    assert crash.risk == pytest.approx(0.00917, abs=1e-4) == run.summary["expected_deaths"]
    walker = CAR._replace(who=CAR.who._replace(person=True))
    assert risk_of_death(CAR._replace(speed=50 / 3.6), walker) == pytest.approx(0.083, abs=0.001)
