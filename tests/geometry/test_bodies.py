"""The controller's bodies, held to SUMO's own positions and collision check."""

import itertools
import math
import random

import libsumo
import numpy as np
import pytest
import shapely
from helpers import CROSSROADS, add, routes_file, simulation

from sumo_intersafe.geometry.bodies import HALF, corners
from sumo_intersafe.geometry.contacts import Part
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.geometry.outlines import outline as outline_of
from sumo_intersafe.geometry.passages import CELL_M, Body, cut_passage
from sumo_intersafe.geometry.slants import UPRIGHT, Slant
from sumo_intersafe.rows import for_python
from sumo_intersafe.simulation.sensing.kinds import read_kind

NETWORK = read_network(CROSSROADS)
CLASSES = "passenger", "bus", "trailer", "tram"


def outline(api, name, move, slant=UPRIGHT, drawn=True):
    """Return the body as the controller has it, or None away from the junction."""
    lanes, body = (move.approach, *move.via, move.exit), read_kind(api, name, 0.1, True).body
    if offset := api.vehicle.getLateralLanePosition(name):
        body = body.in_sublanes(offset, False) if body.tractor else body._replace(offset=offset)
    index = [lane.id for lane in lanes].index(api.vehicle.getLaneID(name))
    front = (
        sum(x.length for x in lanes[:index]) + api.vehicle.getLanePosition(name) - lanes[0].length
    )
    whole = outline_of(cut_passage(move.junction, lanes, 0, body, 25.0)._replace(slant=slant))
    if (row := round((front + 25) / CELL_M)) not in whole.rows:
        return None
    widths = (part.width for part in for_python(Part, whole.described))
    parts = zip(whole.parts if drawn else whole.solid, widths, strict=False)
    return shapely.union_all([shapely.Polygon(corners(p[[row]], width)[0]) for p, width in parts])


@pytest.mark.parametrize("seed", range(16))
def test_a_body_holds_its_front_and_every_collision_is_foreseen(tmp_path, seed):
    draw, movements = random.Random(seed), NETWORK.junction("C").movements
    moves = {"a": draw.choice([move for move in movements if move.direction == "l"])}
    moves["b"] = draw.choice([m for m in movements if m.approach.edge != moves["a"].approach.edge])
    types = routes_file(tmp_path, "".join(f'<vType id="{c}" vClass="{c}"/>' for c in CLASSES))
    with simulation(libsumo, CROSSROADS, "-r", types) as api:
        for name, move in moves.items():
            route, kind = f"{move.approach.edge} {move.exit.edge}", draw.choice(CLASSES)
            add(api, name, route, draw.uniform(215, 225), 5, move.approach.index, 38, kind)
            api.vehicle.setLaneChangeMode(name, 0)
            api.vehicle.setSpeed(name, 5)
        for _ in range(90):
            api.simulationStep()
            bodies = {name: outline(api, name, move) for name, move in moves.items()}
            for name, body in bodies.items():
                assert body.distance(shapely.Point(api.vehicle.getPosition(name))) < CELL_M
            if any(crash.type in ("junction", "side") for crash in api.simulation.getCollisions()):
                assert bodies["a"].distance(bodies["b"]) < CELL_M
                break


@pytest.mark.parametrize("offset", [0.75, 1.5])
@pytest.mark.parametrize("kind", ["trailer", "tram"])
def test_the_nose_of_a_jointed_body_sticks_out_just_past_a_joint(tmp_path, kind, offset):
    moves = {move.id: move for move in NETWORK.junction("C").movements}
    moves = {"a": moves["WC_0>CE_0"], "b": moves["NC_0>CS_0"]}
    types = routes_file(tmp_path, "".join(f'<vType id="{c}" vClass="{c}"/>' for c in CLASSES))
    with simulation(libsumo, CROSSROADS, "-r", types, "--lateral-resolution", 0.8) as api:
        add(api, "b", "NC CS", moves["b"].approach.length - 1, 0, 0, 38, "bus")
        add(api, "a", "WC CE", moves["a"].approach.length - 1, 0, 0, 38, kind)
        api.simulationStep()
        api.vehicle.setLateralLanePosition("a", offset)
        for name in moves:
            api.vehicle.setLaneChangeMode(name, 0)
            api.vehicle.setSpeed(name, 0.5 if name == "a" else 5)
        while not api.simulation.getCollisions():
            api.simulationStep()
            if api.vehicle.getDistance("b") > 16:
                api.vehicle.setSpeed("b", 0)
            assert api.vehicle.getRoadID("a") != "CE"
        bus = outline(api, "b", moves["b"])
        gaps = [bus.distance(outline(api, "a", moves["a"], drawn=one)) for one in (True, False)]
        assert gaps[0] < CELL_M < gaps[1]


@pytest.mark.parametrize("shift", [-0.6, 0.3, 0.6])
@pytest.mark.parametrize("kind", ["passenger", "bus"])
def test_a_tail_trails_after_a_move_sideways_as_sumo_draws_it(tmp_path, kind, shift):
    move = next(m for m in NETWORK.junction("C").movements if m.id == "WC_0>CE_0")
    types = routes_file(tmp_path, f'<vType id="t" vClass="{kind}" width="1.8"/>')
    with simulation(libsumo, CROSSROADS, "-r", types, "--lateral-resolution", 0.8) as api:
        cars, misses = api.vehicle, []
        add(api, "a", "WC CE", move.approach.length - 1, 0, kind="t")
        cars.setLaneChangeMode("a", 0)
        cars.setSpeed("a", 0)
        api.simulationStep()
        cars.changeSublane("a", shift)
        api.simulationStep(5)
        slant = Slant(math.radians(90 - cars.getAngle("a")), -1.0)
        cars.setSpeed("a", 3)
        while cars.getRoadID("a") != "CE":
            api.simulationStep()
            heading, length = math.radians(cars.getAngle("a")), cars.getLength("a")
            ahead, right = np.sin(heading + np.pi / 2 * np.array([[0, 1], [1, 2]]))
            tail = cars.getPosition("a") - ahead * length
            corner = shapely.Point(tail + right * math.copysign(0.9, shift))
            if cars.getRoadID("a").startswith(":"):
                bodies = (outline(api, "a", move, one) for one in (slant, UPRIGHT))
                misses.append([body.distance(corner) for body in bodies])
    slanted, upright = np.max(misses, axis=0)
    assert slanted < CELL_M and upright > 0.6 * abs(shift)


@pytest.mark.parametrize("tractor", [0.0, 6.0], ids=["rigid", "jointed"])
def test_a_body_that_changes_lane_on_a_bend_holds_its_nose_on_either_lane(tractor):
    move = next(move for move in NETWORK.junction("C").movements if move.direction == "l")
    lanes, body = (move.approach, *move.via, move.exit), Body(12.0, 2.4, tractor=tractor)

    def solid(body, row):
        whole = outline_of(cut_passage(move.junction, lanes, 0, body, 25.0))
        return [corners(part[[row]], body.width)[0] for part in whole.solid if part[row, HALF]]

    for row, offset in itertools.product(range(250, 450, 10), (0.0, 3.2)):
        wide = shapely.union_all([*map(shapely.Polygon, solid(body.changing_lane(3.2), row))])
        nose = solid(body._replace(offset=offset), row)[-1][:2].mean(axis=0)
        assert wide.distance(shapely.Point(nose)) < 0.02


@pytest.mark.parametrize("angle", [-0.12, -0.3, -0.45])
def test_a_jointed_body_holds_its_tail_at_any_smaller_slant(angle):
    move = next(move for move in NETWORK.junction("C").movements if move.direction == "s")
    lanes, body = (move.approach, *move.via, move.exit), Body(22.0, 2.4, tractor=5.71)

    def drawn(angle):
        passage = cut_passage(move.junction, lanes, 0, body, 25.0)
        whole = outline_of(passage._replace(slant=Slant(angle, 10.0)))
        parts = [part[[350]] for part in whole.parts if part[350, HALF]]
        return shapely.union_all([shapely.Polygon(corners(part, 2.4)[0]) for part in parts])

    assert drawn(-0.625).buffer(0.3).contains(drawn(angle))  # the fan's rim is not smooth
