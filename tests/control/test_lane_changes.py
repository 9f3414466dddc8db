"""A driver at the end of the wrong lane, beside a car that SUMO finds too close."""

import pytest
from helpers import add, play


def stranded(api, beside=233):
    add(api, "stranded", "WC CN", 239.5, speed=0)
    add(api, "parked", "WC CE", beside, speed=0, lane=1)
    add(api, "other", "SC CN", 239, speed=0)
    for name in ("parked", "other"):
        api.vehicle.setSpeed(name, 0)
        api.vehicle.setLaneChangeMode(name, 0)


def test_plain_sumo_leaves_it_there():
    assert play(stranded, 60, policy="observe").arrived == 0


@pytest.mark.parametrize(
    "options",
    [(), ("--lateral-resolution", 0.8), ("--lanechange.duration", 2)],
    ids=["lanes", "sublanes", "timed"],
)
def test_it_is_sent_over(options):
    trace = play(stranded, 70, *options)
    assert trace.arrived == 1 and not trace.crashes


def test_it_is_not_sent_into_a_car():
    trace = play(lambda api: stranded(api, beside=237), 60)
    assert trace.arrived == 0 and not trace.crashes


@pytest.mark.parametrize(
    "command",
    [
        lambda vehicle: vehicle.setLaneChangeMode("stranded", 0),
        lambda vehicle: vehicle.changeLane("stranded", 0, 100),
    ],
    ids=["changes forbidden", "lane ordered"],
)
def test_the_users_word_keeps_it_on_its_lane(command):
    def scene(api):
        stranded(api)
        command(api.vehicle)

    assert play(scene, 60).arrived == 0
