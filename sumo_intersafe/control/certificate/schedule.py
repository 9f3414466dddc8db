"""Keep the stored schedule valid as arcs come and go.

Let each car drive its path at one metre per unit of time, passing coordinate 0 at its `start`.
An order then asks for a least lag between two starts, as in the paper's upper bound problem. If
starts exist that meet all lags, everyone can get through in these orders, so they hold no gridlock.
Lags only shrink as cars advance, so a schedule stays valid until an arc is added.
"""

from typing import Final

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.world import NONE, World
from sumo_intersafe.geometry.passages import CELL_M

_TOLERANCE: Final = 1e-3
_MAX_VISITS: Final = 20000


@kernel
def lag(world: World, arc: Record) -> float:
    cell = min(int(max(world.cars[arc.first].s_low - arc.start, 0.0) / CELL_M), arc.rows - 1)
    return float(arc.start - arc.shift + world.pool[arc.table + arc.rows + cell])


@kernel
def fit(world: World, row: int) -> int:
    """Add a loose arc to the schedule by delaying those after it, and return NONE.

    If that would close a cycle, change nothing and return the arc that closes it. The cars'
    `parent` arcs then lead back from there to `row`.
    """
    cars, queue, changed = world.cars, world.work[0], world.work[1]
    new = world.arcs[row]
    new.loose = False
    if cars[new.first].start + lag(world, new) <= cars[new.second].start + _TOLERANCE:
        return NONE
    closing, head, tail, count = NONE, 0, 0, 0
    current = row
    while closing == NONE:
        while current != NONE and closing == NONE:
            arc = world.arcs[current]
            if arc.live and not arc.loose:
                later, start = cars[arc.second], cars[arc.first].start + lag(world, arc)
                if start > later.start + _TOLERANCE:
                    if arc.second == new.first or head > _MAX_VISITS:
                        closing = current
                        break
                    if not later.touched:
                        later.touched, later.saved_start = True, later.start
                        changed[count] = arc.second
                        count += 1
                    later.start, later.parent = start, current
                    if not later.queued:
                        later.queued, queue[tail % len(queue)] = True, arc.second
                        tail += 1
            current = NONE if current == row else arc.next_out
        if head == tail:
            break
        car = cars[queue[head % len(queue)]]
        car.queued, current = False, car.first_out
        head += 1
    for index in range(count):
        car = cars[changed[index]]
        car.touched, car.queued = False, False
        if closing != NONE:
            car.start = car.saved_start
    new.loose = closing != NONE
    return closing


@kernel
def swap(world: World, row: int) -> None:
    """Put an arc's opposite order in its place, outside the schedule so far."""
    world.arcs[row].live = False
    opposite = world.arcs[row ^ 1]
    opposite.live, opposite.loose = True, True


@kernel
def swap_back(world: World, count: int) -> None:
    """Undo the swaps that put the first `count` arcs of the swap list in place."""
    for index in range(count):
        swap(world, world.work[2, index])
    for index in range(count):
        fit(world, world.work[2, index] ^ 1)
