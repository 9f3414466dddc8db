"""The cases. The ego always comes from the south, and the speeds are in km/h.

They are those of Euro NCAP's junction tests, as Vector's OSC-NCAP-scenarios has them.
"""

from itertools import product
from typing import NamedTuple

TYPES: dict[str, dict[str, object]] = {
    "ego": {"length": 4.36, "width": 1.82},
    "car": {"length": 4.02, "width": 1.71},
    "motorcycle": {"vClass": "motorcycle"},
    "bicycle": {"vClass": "bicycle"},
}
PEDESTRIAN = "pedestrian"


class Test(NamedTuple):
    name: str
    meaning: str
    target: str
    ego_route: str
    target_route: str
    ego_speeds: tuple[int, ...]
    target_speeds: tuple[int, ...]


class Case(NamedTuple):
    test: Test
    ego_speed: int
    target_speed: int


_CROSSING, _TURNING, _ONCOMING = (20, 30, 40, 50, 60), (10, 15, 20), (30, 45, 60)
_AHEAD, _LEFT, _RIGHT = "SC CN", "SC CW", "SC CE"
_NEAR, _FAR = "EC CW", "WC CE"

TESTS = (
    Test(
        "CCCscp-near",
        "a car crosses from the near side",
        "car",
        _AHEAD,
        _NEAR,
        _CROSSING,
        _CROSSING,
    ),
    Test(
        "CCCscp-far", "a car crosses from the far side", "car", _AHEAD, _FAR, _CROSSING, _CROSSING
    ),
    Test(
        "CMCscp-near",
        "a motorcycle crosses from the near side",
        "motorcycle",
        _AHEAD,
        _NEAR,
        _CROSSING,
        _CROSSING,
    ),
    Test(
        "CMCscp-far",
        "a motorcycle crosses from the far side",
        "motorcycle",
        _AHEAD,
        _FAR,
        _CROSSING,
        _CROSSING,
    ),
    Test(
        "CCFtap", "the ego turns across an oncoming car", "car", _LEFT, "NC CS", _TURNING, _ONCOMING
    ),
    Test(
        "CMFtap",
        "the ego turns across an oncoming motorcycle",
        "motorcycle",
        _LEFT,
        "NC CS",
        _TURNING,
        _ONCOMING,
    ),
    Test(
        "CBNA",
        "a bicycle crosses from the near side",
        "bicycle",
        _AHEAD,
        _NEAR,
        (10, *_CROSSING),
        (15,),
    ),
    Test(
        "CBFA",
        "a bicycle crosses from the far side",
        "bicycle",
        _AHEAD,
        _FAR,
        (10, *_CROSSING),
        (20,),
    ),
    Test(
        "CPTA-far",
        "the ego turns left into a pedestrian's way",
        PEDESTRIAN,
        _LEFT,
        "CW WC",
        _TURNING,
        (5,),
    ),
    Test(
        "CPTA-near",
        "the ego turns right into a pedestrian's way",
        PEDESTRIAN,
        _RIGHT,
        "EC CE",
        _TURNING,
        (5,),
    ),
)


def cases_of(test: Test) -> list[Case]:
    return [Case(test, *speeds) for speeds in product(test.ego_speeds, test.target_speeds)]
