"""Why a vehicle was overridden, from the orders and backups that stood when that was decided."""

import math
from typing import NamedTuple

from sumo_intersafe.compiled import in_python
from sumo_intersafe.control.model.motion import hold_point
from sumo_intersafe.control.model.records import INF, NONE, Order, Vehicle
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.recording.episodes import Override

_DONE = {
    "brake": "was slowed to {allowed:.1f} m/s instead of {wanted:.1f}",
    "accelerate": "was sped up to {allowed:.1f} m/s instead of {wanted:.1f}",
    "guard": "was held to {allowed:.1f} m/s, which is what it wanted",
    "keep lane": "was kept from changing lane",
    "change lane": "was moved to another lane",
}
_WHY = {
    "pedestrian": "for a pedestrian",
    "lane change": "to keep a lane change safe",
    "stranded": "because it could not leave its lane by itself",
    "schedule": "to cross at the time that the policy gave it",
    "policy": "as the policy proposed",
    "fallback": "because no new permit had reached it",
    "mutual wait": "to end a deadlock",
    "inside margin": "to restore the margin",
    "obstacle": "to stop short of a vehicle in its way",
    "insertion": "for a vehicle that is about to depart ahead of it",
    "full ring": "to keep full roads from locking",
    "reversal": "so that it reverses clear of the junction",
}


class Explanation(NamedTuple):
    """`str()` gives the sentence."""

    vehicle: str
    action: str
    cause: str
    foe: str | None
    order: tuple[str, str] | None
    """Who goes first, and who second."""
    backup: str
    """`brake` or `drive on`: what the vehicle would be made to do if need be."""
    room: float | None
    """How much further the second may go while the first stays where it is, in m."""
    other_order: str | None
    """Why the two do not go the other way round."""
    sentence: str

    def __str__(self) -> str:
        return self.sentence


def order_between(traffic: Traffic, slot: int, foe: int) -> int:
    """Return the row of the order that binds a vehicle, or else of any that it has with a foe."""
    vehicle, orders = traffic.tables.vehicles[slot], traffic.tables.orders
    rows = [vehicle.bounds.held_by, vehicle.bounds.pushed_for, vehicle.bounds.steady_for]
    for head, link in (vehicle.node.first_in, "next_in"), (vehicle.node.first_out, "next_out"):
        while head != NONE:
            rows.append(head)
            head = getattr(orders[head], link)
    standing = (row for row in rows if row != NONE and orders[row].live)
    return next((n for n in standing if {orders[n].first, orders[n].second} == {slot, foe}), NONE)


def _room(traffic: Traffic, order: Order) -> float:
    vehicles = traffic.tables.vehicles
    front = vehicles[order.first].state.front_low
    limit = in_python(hold_point)(traffic.tables.world.pool, order, front)
    return float(limit - vehicles[order.second].state.front_high)


def distance_to_conflict(traffic: Traffic, slot: int, foe: int) -> float:
    """Return how far a vehicle is from where it could touch its foe, or else from its stop line."""
    tables, row = traffic.tables, order_between(traffic, slot, foe)
    front = tables.vehicles[slot].state.front_high
    if row != NONE and (order := tables.orders[row]).second == slot and order.trails:
        return max(_room(traffic, order), 0.0)
    if row != NONE and tables.orders[row].area != NONE:
        order = tables.orders[row ^ (tables.orders[row].second != slot)]
        return max(float(order.shift + tables.world.pool[order.table] - front), 0.0)
    tracked = traffic.tracked[slot]
    for distance, known in tracked.itinerary.passages:
        if front < (line := tracked.course.lane_start + distance) + known.cleared:
            return max(float(line - front), 0.0)
    return math.nan


def _other_order(traffic: Traffic, row: int, names: tuple[str, str]) -> str:
    order, first_name = traffic.tables.orders[row], names[0]
    first = traffic.tables.vehicles[order.first]
    if order.trails:
        return f"{first_name} is ahead on the same lane"
    if not first.spec.equipped:
        return f"{first_name} takes no commands"
    room = _room(traffic, traffic.tables.orders[row ^ 1])
    needs = first.state.speed_high**2 / (2 * first.spec.decel)
    if room < 0:
        return f"{first_name} is in the way already"
    if room < needs:
        return f"{first_name} needs {needs:.1f} m to stop, and has {room:.1f} m"
    return f"{first_name} would have had to wait instead"


def _backup(vehicle: Vehicle) -> tuple[str, str]:
    backup = vehicle.backup
    if backup.goal > -INF:
        return "drive on", f"drive on for {backup.goal - vehicle.state.front_low:.0f} m"
    return "brake", f"brake at {backup.brake_min:.1f} m/s²"


def explanation(
    traffic: Traffic, name: str, override: Override, slots: tuple[int, int]
) -> Explanation:
    """`slots` are those of the vehicle and its foe, either of which may have left."""
    slot, foe = slots
    row = order_between(traffic, slot, foe) if NONE not in slots else NONE
    backup, in_words = (
        _backup(traffic.tables.vehicles[slot]) if slot != NONE else ("brake", "brake")
    )
    cause, order, room, other_order = override.cause, None, None, None
    done = _DONE[override.action].format(allowed=override.allowed, wanted=override.wanted)
    why = _WHY.get(cause) or ("in an emergency" if cause.startswith("unsafe") else "")
    place = f"at junction {override.junction}" if override.junction else ""
    words = (
        " ".join(
            filter(
                None, [name, done, place, why, override.other and f"because of {override.other}"]
            )
        )
        + "."
    )
    if row != NONE and override.other:
        leads = traffic.tables.orders[row].first == slot
        order = (name, override.other) if leads else (override.other, name)
        room, other_order = (
            _room(traffic, traffic.tables.orders[row]),
            _other_order(traffic, row, order),
        )
        words += f" {order[0]} goes first"
        words += (
            f", and {order[1]} has {max(room, 0):.1f} m left before it must wait."
            if room < INF
            else "."
        )
        words += f" The other order would not do: {other_order}."
    words += f" The backup of {name} is to {in_words}."
    return Explanation(
        name, override.action, cause, override.other, order, backup, room, other_order, words
    )
