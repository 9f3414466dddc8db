"""The controller's bodies, held to SUMO's own positions and collision check."""

import random

import libsumo
import numpy as np
import pytest
import shapely
from helpers import CROSSROADS, add, routes_file, simulation

from sumo_intersafe.geometry.bodies import corners
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.geometry.outlines import outline as outline_of
from sumo_intersafe.geometry.passages import CELL_M, cut_passage
from sumo_intersafe.simulation.sensing.kinds import read_kind

NETWORK = read_network(CROSSROADS)
CLASSES = "passenger", "bus", "trailer", "tram"


def outline(api, name, move):
    """Return the body as the controller has it, or None away from the junction."""
    lanes, body = (move.approach, *move.via, move.exit), read_kind(api, name, 0.1, True).body
    index = [lane.id for lane in lanes].index(api.vehicle.getLaneID(name))
    front = (
        sum(x.length for x in lanes[:index]) + api.vehicle.getLanePosition(name) - lanes[0].length
    )
    parts, row = (
        outline_of(cut_passage(move.junction, lanes, 0, body, 25.0)).parts,
        round((front + 25) / CELL_M),
    )
    if not 0 <= row < len(parts[0]):
        return None
    return shapely.union_all(
        shapely.polygons(corners(np.array([p[row] for p in parts]), body.width))
    )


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
