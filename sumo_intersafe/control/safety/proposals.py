"""Take in what advice proposes. Every value is checked, for advice is not trusted."""

import math
from collections.abc import Sequence
from typing import Final, NamedTuple

from sumo_intersafe.compiled import entry, kernel
from sumo_intersafe.control.model.records import (
    BRAKE,
    CLEAR,
    DRIVE_ON,
    DROP,
    FULL_RING,
    INF,
    KEEP_CLEAR,
    MAKE_ROOM,
    NONE,
    PEDESTRIAN,
    RESERVATION,
    STOP_LINE,
    SWAP,
    UNUSED_PERMIT,
    Change,
    Request,
    Reservation,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.bounds import is_out_of_date
from sumo_intersafe.control.safety.changes import (
    accept,
    accept_rescue,
    begin_rescue,
    try_braking,
    try_clearing,
    try_drop,
    try_swap,
    try_throttle,
    undo_trial,
)
from sumo_intersafe.control.safety.hazards import brake_for_corners, give_way_to_unequipped
from sumo_intersafe.rows import Table

_FURTHEST_RESERVATION_M: Final = 200.0


class Proposals(NamedTuple):
    """All that advice can tell the shield."""

    requests: Table[Request]
    reservations: Table[Reservation]
    """Both by slot."""
    changes: Table[Change]
    change_count: int
    trades: Sequence[int] = ()
    """The orders whose two vehicles stand, and should trade places."""
    paced: bool = False
    """The reservations replace right of way."""


@kernel
def _number(value: float, instead: float) -> float:
    return instead if math.isnan(value) else value


@kernel
def _take_request(world: World, slot: int, asked: Request) -> None:
    request = world.vehicles[slot].request
    request.stop_at, request.speed = _number(asked.stop_at, INF), _number(asked.speed, INF)
    known = asked.stop_for in (MAKE_ROOM, PEDESTRIAN, FULL_RING, UNUSED_PERMIT)
    request.stop_for = asked.stop_for if known else STOP_LINE
    request.speed_for, request.order = (
        RESERVATION if asked.speed_for == RESERVATION else KEEP_CLEAR,
        NONE,
    )
    if 0 <= asked.order < world.ledger[0].rows:
        order = world.orders[asked.order]
        request.order = asked.order if order.live and order.second == slot else NONE
    request.no_yield_until = _number(asked.no_yield_until, -INF)
    request.steady_until, request.creep = _number(asked.steady_until, -INF), asked.creep


@kernel
def _take_reservation(rules: Rules, vehicle: Vehicle, asked: Reservation) -> None:
    reservation = vehicle.reservation
    reservation.time, reservation.speed, reservation.pace = (
        _number(asked.time, INF),
        asked.speed,
        asked.pace,
    )
    reservation.line = min(
        _number(asked.line, -INF), vehicle.state.front_high + _FURTHEST_RESERVATION_M
    )
    reservation.planned = rules.paced and reservation.time < INF
    reservation.under_way = asked.under_way and vehicle.route.admitted


@kernel
def _try(world: World, change: Change) -> bool:
    if change.kind == SWAP:
        return try_swap(world, change.target)
    if change.kind == DRIVE_ON:
        return try_throttle(world, change.target, change.value)
    if change.kind == BRAKE:
        return try_braking(world, change.target, change.value)
    if change.kind == CLEAR:
        return try_clearing(world, change.target, change.value, change.speed)
    return change.kind == DROP and try_drop(world, change.target)


@kernel
def _take_changes(world: World, changes: Table[Change], count: int) -> None:
    begins, whole, rescue = True, True, False
    for index in range(min(count, len(changes))):
        change = changes[index]
        if begins:
            whole, rescue = True, change.rescue
            if rescue:
                begin_rescue(world)
        whole, begins = whole and _try(world, change), change.last
        if change.last and whole:
            accept_rescue(world) if rescue else accept(world)
        elif change.last:
            undo_trial(world)
    undo_trial(world)


@entry
def take(
    world: World,
    requests: Table[Request],
    reservations: Table[Reservation],
    changes: Table[Change],
    count: int,
) -> bool:
    """Take what is safe of the proposals, then add what safety needs whatever they say.

    Tell whether speeds must be bounded anew.
    """
    ledger = world.ledger[0]
    ledger.changes, ledger.kept_changes = 0, 0
    _take_changes(world, changes, count)
    changed = ledger.kept_changes > 0
    ledger.changes, ledger.kept_changes = 0, 0  # advice must not use up the log
    give_way_to_unequipped(world)
    brake_for_corners(world)
    for slot in range(min(world.rules[0].slots, len(requests), len(reservations))):
        if world.vehicles[slot].state.active:
            _take_request(world, slot, requests[slot])
            _take_reservation(world.rules[0], world.vehicles[slot], reservations[slot])
    return changed or is_out_of_date(world)
