"""How two passages conflict."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import NEVER
from sumo_intersafe.geometry.network import TWO_WAY
from sumo_intersafe.geometry.outlines import outline, touches
from sumo_intersafe.geometry.passages import CELL_M, Passage
from sumo_intersafe.geometry.slants import UPRIGHT
from sumo_intersafe.geometry.two_way import oppose

_CHANGE_GAP_M = 2.5
_NEARLY_THERE_ROWS = 20
_GIVEN_UP_M, _TIGHTEST_M = 0.11, 0.04
"""So much of the clearance is given up at a waiting place, down to this."""


@dataclass(frozen=True)
class HoldLine:
    """Given where the vehicle that goes first is, how far the second may be.

    While the first is within cell k past `start`, the second stays at or before `limits[k]`.
    The paper's conflict area is this table's bounding box: its alpha for the second vehicle is
    `limits[0]`, and its beta for the first is `end`.
    """

    start: float
    limits: Array
    follows: bool
    """Past `end` the second still trails the first, on a lane that they share."""

    @property
    def end(self) -> float:
        return self.start + len(self.limits) * CELL_M


def _contacts_along_the_exit(one: Passage, other: Passage, clearance: float) -> Array:
    """SUMO takes all who are on a lane to point along it, even while they are still turning in.

    For a lane change, it also measures the gap to those who have yet to reach the lane.
    """
    rears = np.arange(len(outline(one).rows)) * CELL_M - one.apron - one.cleared
    least = -one.body.length if one.prospective else 0.0
    fronts = other.cleared - other.body.length + np.maximum(rears - clearance, least)
    rows = ((fronts + other.apron) / CELL_M).astype(int)
    return np.asarray(np.where(rows < len(outline(other).rows), np.maximum(rows, 0), NEVER))


@lru_cache(maxsize=8)  # both orders of a pair ask
def _own_rows(one: Passage, other: Passage, clearance: float) -> range:
    """Return the rows that count here: all, unless the roads also overlap far from the junction.

    That is the next junction's conflict, or a fault in the drawing that no order can mend. The rows
    then end at the nearest place to wait, or at the junction itself if there is none.
    """
    own, its = outline(one), outline(other)
    whole, core, others = own.rows, own.inside, its.inside
    ends = (whole[:1], others), (whole[-1:], others)
    if all(touches(own, its, rows, rows, clearance).min() == NEVER for rows in ends):
        return whole
    free = touches(own, its, (whole, others), (whole, others), clearance) == NEVER
    before, after = np.flatnonzero(free[: core.start]), np.flatnonzero(free[core.stop :])
    start = 0 if free[0] else int(before[-1]) if len(before) else core.start
    if free[-1] or not one.movement:  # one at a dead end never gets out of the way
        return range(start, len(free))
    return range(start, core.stop + int(after[0] if len(after) else 0))


def _contacts_across(one: Passage, other: Passage, clearance: float) -> Array:
    a, b = outline(one), outline(other)
    rows, cores = (a.rows, b.rows), (a.inside, b.inside)
    contacts = touches(a, b, rows, cores, clearance)
    if contacts.min() == NEVER:
        return contacts
    own = _own_rows(one, other, clearance), _own_rows(other, one, clearance)
    return contacts if own == rows else touches(a, b, own, cores, clearance)


def _contacts_in_line(one: Passage, other: Passage, clearance: float) -> Array:
    """Round a small block, the road after a junction is the one before it too.

    So a body that has left the junction is not set against one that has yet to enter.
    """
    a, b = outline(one), outline(other)
    own, core, whole = a.inside, b.inside, b.rows
    parts = (
        (range(own.start), range(core.stop if other.movement else whole.stop)),
        (own, whole),
        (a.rows[own.stop :], whole[core.start if one.movement else 0 :]),
    )
    return reduce(np.minimum, (touches(a, b, rows, rows, clearance) for rows in parts))


def hold_line(first: Passage, second: Passage, clearance: float) -> HoldLine | None:
    """Return the table that keeps `second` clear of `first`, or None if they never touch.

    Whoever must wait for a vehicle that is stranded on the wrong lane also leaves it the room to
    change lane, and one that overtakes or sticks out of its lane the room to get back in. Otherwise
    each would wait for the other.
    """
    if first.junction.kind == TWO_WAY and not oppose(first, second):
        return None
    if (first.slant.angle or second.slant.angle) and first.is_unchecked_beside(second):
        first, second = first._replace(slant=UPRIGHT), second._replace(slant=UPRIGHT)
    contacts = _all_contacts(first, second, clearance)
    line = _table(first, second, contacts)
    if line and not first.shares_approach(second):
        eased = _leave_waiting_places(first, second, clearance, contacts)
        contacts, line = eased, line if eased is contacts else _table(first, second, eased)
    if line and (roomy := _with_room(first, second, line)):
        more = _all_contacts(roomy, second, clearance)  # on a bend, it need not cover the body
        more[: len(contacts)] = np.minimum(more[: len(contacts)], contacts)
        return _table(roomy, second, more)
    return line


def _leave_waiting_places(
    first: Passage, second: Passage, clearance: float, contacts: Array
) -> Array:
    """Let the second reach the line where SUMO has it wait, if only the clearance is in the way."""
    places = [round((place + second.apron) / CELL_M) + 2 for place in second.waiting_places]
    for place in places:
        if place - _NEARLY_THERE_ROWS < contacts.min() < place:
            tight = _all_contacts(first, second, max(clearance - _GIVEN_UP_M, _TIGHTEST_M))
            return np.asarray(np.maximum(contacts, np.minimum(tight, place)))
    return contacts


def _with_room(first: Passage, second: Passage, line: HoldLine) -> Passage | None:
    dead_end = sum(lane.length for lane in first.lanes[first.approach + 1 :])
    behind_it = first.shares_approach(second) and first.lanes[-1] in second.lanes
    if first.sideways and line.end > dead_end - 1.0 and not behind_it:
        left, behind = first.sideways, _CHANGE_GAP_M
    elif first.prospective or (first.body.oncoming and first.shares_approach(second)):
        left, behind = 0.0, _CHANGE_GAP_M
    elif first.way_back_in:
        left, behind = first.way_back_in, 0.0
    else:
        return None
    length, width, offset = first.body[:3]
    body = first.body._replace(
        length=length + behind, width=width + abs(left), offset=offset + left / 2
    )
    return first._replace(body=body)


def _all_contacts(first: Passage, second: Passage, clearance: float) -> Array:
    merge = first.shares_exit(second)
    if first.runs_beside(second):  # as in a rescue lane; the bodies allow for their rounding
        a, b = outline(first), outline(second)
        return touches(a, b, (a.rows, b.rows), (a.rows, b.rows), 0.0)
    if merge or first.shares_approach(second):
        contacts = _contacts_in_line(first, second, clearance)
    else:
        contacts = _contacts_across(first, second, clearance)
    if merge and (first.body.offset or second.body.offset or first.prospective):
        contacts = np.minimum(contacts, _contacts_along_the_exit(first, second, clearance))
    if second.meets_head_on(first):  # it stays back, where it can still return to its own lane
        contacts[:] = 0
    if first.junction.kind == TWO_WAY:  # whoever comes out needs the junction before the stretch
        line = round(second.apron / CELL_M) + 2
        contacts = np.where(contacts < NEVER, np.minimum(contacts, line), NEVER)
    return contacts


def _table(first: Passage, second: Passage, contacts: Array) -> HoldLine | None:
    # The second must also keep out of every place that the first has yet to pass.
    reach = np.minimum.accumulate(contacts[::-1])[::-1]
    touching, constant = reach.searchsorted((NEVER, reach[0] + 1)).tolist()
    if touching == 0:
        return None
    return HoldLine(
        start=float((constant - 1) * CELL_M - first.apron),
        limits=(reach[constant - 1 : touching] - 1) * CELL_M - second.apron,
        follows=bool(touching == len(reach)) and first.shares_exit(second),
    )
