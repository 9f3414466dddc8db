"""Try a lane change on a stand-in before the vehicle is allowed to make it."""

from sumo_intersafe.compiled import entry, kernel
from sumo_intersafe.control.arcs import index_arc
from sumo_intersafe.control.motion import misses_by
from sumo_intersafe.control.orders import settle
from sumo_intersafe.control.schedule import fit, swap
from sumo_intersafe.control.world import NONE, World


@entry
def stand_in_fits(world: World, stand_in: int, start: int, end: int) -> bool:
    """Tell whether the stand-in's new pairs all get a safe order in the schedule. Drop them."""
    car = world.cars[stand_in]
    car.first_in, car.first_out = NONE, NONE
    for row in range(start, end):
        index_arc(world, row)
    settle(world, start, end)
    fits = True
    for row in range(end - 1, start - 1, -1):
        arc = world.arcs[row]
        first, second = world.cars[arc.first], world.cars[arc.second]
        if arc.live and (arc.loose or misses_by(world, arc, first.low, second.high) > 0):
            # The order that `settle` prefers may need a cap, which the opposite one does not.
            fits = fits and not arc.loose and _opposite_fits(world, row)
    for row in range(end - 1, start - 1, -1):
        arc = world.arcs[row]
        world.cars[arc.first].first_out = arc.next_out
        world.cars[arc.second].first_in = arc.next_in
    return fits


@kernel
def _opposite_fits(world: World, row: int) -> bool:
    arc = world.arcs[row ^ 1]
    if misses_by(world, arc, world.cars[arc.first].low, world.cars[arc.second].high) > 0:
        return False
    swap(world, row)
    return fit(world, row ^ 1) == NONE
