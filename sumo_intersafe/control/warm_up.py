"""Have the kernels that Python seldom calls ready before the first step."""

import numpy as np

from sumo_intersafe.compiled import load
from sumo_intersafe.control.certificate import bounds
from sumo_intersafe.control.flow import lane_changes
from sumo_intersafe.control.ordering import disputes
from sumo_intersafe.control.traffic import people
from sumo_intersafe.control.world import World
from sumo_intersafe.geometry import bodies


def load_kernels(world: World) -> None:
    slots, table = np.zeros(0, np.int64), np.zeros((2, 2))
    for function in (bounds.bound_speeds, bounds.conclude):
        load(function, world)
    load(disputes.gather, world, 0, 0, table, np.zeros((2, 2, 2, 2)))
    load(disputes.input_costs, world, table)
    load(disputes.adopt, world, slots, slots, True)
    load(lane_changes.stand_in_fits, world, 0, 0, (0, 0), True, True)
    load(people.look_out, world, 0, table, 0.0, 0.0, table)
    rows = 0, 0, 0, 0
    load(bodies.first_contacts, table, table, (0.0, 0.0), 0.0, rows, rows, slots)
    bodies.sweep(bodies.Line(np.arange(2.0), table, 0.0), np.zeros(2), 1.0, 1.0)
