"""One row per contact, whoever saw it and for however many steps; and the flaws of the network."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sumo_intersafe.geometry.flaws import SLIGHT_M, Flaw, flaw_between
from sumo_intersafe.geometry.network import Lane, Movement
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.recording.crash_types import crash_type, delta_v, risk_of_death
from sumo_intersafe.recording.traversals import Identity, Sighted

STRIKE_MPS = 0.5
"""Contact with a person is a strike if the vehicle is faster than this."""
_APART_S = 5.0
"""Two who touch again after so long have a new contact."""
_ERROR_LASTS_S = 60.0
_ROLLING_MPS = 2.0
_AT_THE_LINE_M = 0.6

Row = tuple[Any, ...]


@dataclass
class Contact:
    start: float
    end: float
    junction: str | None
    place: tuple[float, float]
    a: Sighted
    b: Sighted
    witnesses: set[str]
    struck: bool
    flaw: Flaw | None
    """It comes from the drawing of the network."""
    time: float
    """Of the sighting that describes it."""
    moves: tuple[Movement, Movement] | None = None
    """Known once both have passed the junction."""

    def _rank(self) -> tuple[Any, ...]:
        return self.junction is None, self.time, self.a.who.name, self.place

    def joined(self, other: "Contact") -> "Contact":
        """Sightings come in batches, so the one that is kept goes by what it says, not by when."""
        kept = min(self, other, key=Contact._rank)
        kept.start, kept.end = min(self.start, other.start), max(self.end, other.end)
        kept.witnesses, kept.struck = self.witnesses | other.witnesses, self.struck or other.struck
        kept.moves = self.moves or other.moves
        return kept

    def row(self) -> Row:
        a, b = self.a.who, self.b.who
        return (
            round(self.time, 3), self.junction, *self.place, a.name, b.name, a.type, b.type,
            self.a.speed, self.b.speed, a.equipped, b.equipped,
            "both" if len(self.witnesses) > 1 else min(self.witnesses), b.person,
        )  # fmt: skip


def _movements_over(lane: Lane, junction: str | None) -> list[Movement]:
    moves = [lane.movement] if lane.movement else lane.incoming + lane.outgoing
    return [move for move in moves if move.junction.id == junction]


def _flaw(waiting: Sighted, passing: Sighted, junction: str | None) -> Flaw | None:
    """Tell whether one stands at a waiting place that reaches slightly into the other's way."""
    lane, people = waiting.lane, waiting.who.person or passing.who.person
    if people or not (lane and passing.lane) or waiting.speed > _ROLLING_MPS:
        return None
    if math.dist(waiting.front, lane.point_at(lane.length - lane.stop_offset)) > _AT_THE_LINE_M:
        return None
    own, other = (Body(one.who.length, one.who.width) for one in (waiting, passing))
    found = (flaw_between(lane, own, m, other) for m in _movements_over(passing.lane, junction))
    return next((flaw for flaw in found if flaw and flaw.overlap <= SLIGHT_M), None)


def _pair(a: Identity, b: Identity) -> frozenset[tuple[str, bool]]:
    return frozenset((one.name, one.person) for one in (a, b))


class Collisions:
    def __init__(self, left_hand: bool) -> None:
        self._left_hand = left_hand
        self._errors = defaultdict[str, list[Row]](list)
        """By the driver who made them."""
        self._contacts = defaultdict[frozenset[tuple[str, bool]], list[Contact]](list)

    def add(
        self,
        witness: str,
        time: float,
        junction: str | None,
        place: tuple[float, float],
        pair: tuple[Sighted, Sighted],
    ) -> None:
        """Note that two touch at a time."""
        a, b = pair[::-1] if pair[0].who.person else pair
        struck = b.who.person and junction is not None and a.speed > STRIKE_MPS
        flaw = _flaw(a, b, junction) or _flaw(b, a, junction)
        new = Contact(time, time, junction, place, a, b, {witness}, struck, flaw, time)
        own, others = self._contacts[_pair(a.who, b.who)], []
        for old in own:
            if old.start - _APART_S < time < old.end + _APART_S:
                new = old.joined(new)
            else:
                others.append(old)
        own[:] = [*others, new]

    def between(
        self, a: Identity, b: Identity, junction: str, span: tuple[float, float]
    ) -> Contact | None:
        """Return a contact that two had within a span of time, unless at another junction."""
        for contact in self._contacts.get(_pair(a, b), ()):
            if contact.junction in (junction, None) and span[0] <= contact.time <= span[1]:
                return contact
        return None

    def _all(self) -> list[Contact]:
        contacts = (contact for own in self._contacts.values() for contact in own)
        return sorted(contacts, key=lambda one: (one.time, one.a.who.name, one.b.who.name))

    def add_error(self, row: Row) -> None:
        self._errors[row[1]].append(row)

    def _error_behind(self, crash: Contact) -> tuple[str | None, str | None]:
        """Return its kind and its driver. One that concerned the other party comes first."""
        names = crash.a.who.name, crash.b.who.name
        found = [
            (other not in names, kind, vehicle)
            for name in names
            for time, vehicle, junction, kind, other in self._errors.get(name, ())
            if other and junction == crash.junction and -1 < crash.time - time < _ERROR_LASTS_S
        ]
        return min(found)[1:] if found else (None, None)

    def _in_the_fields_terms(self, crash: Contact) -> Row:
        a, b = crash.a, crash.b
        moves = crash.moves or tuple(x.lane.movement if x.lane else None for x in (a, b))
        kind = crash_type(a, b, moves, self._left_hand)
        return kind, round(delta_v(a, b), 3), risk_of_death(a, b), *self._error_behind(crash)

    def rows(self, on_earth: Callable[[float, float], Row]) -> list[Row]:
        crashes = (contact for contact in self._all() if not contact.flaw)
        return [(*c.row(), *on_earth(*c.place), *self._in_the_fields_terms(c)) for c in crashes]

    def flaw_rows(self) -> list[Row]:
        """Return a row for each waiting place, with its deepest overlap."""
        places = defaultdict[Lane, list[tuple[float, Flaw]]](list)
        for contact in self._all():
            if contact.flaw:
                places[contact.flaw.lane].append((contact.time, contact.flaw))
        rows = []
        for own in places.values():
            worst = max((flaw for _, flaw in own), key=lambda flaw: flaw.overlap)
            rows.append((
                round(own[0][0], 3), worst.waiting.junction.id, *worst.place, worst.waiting.id,
                worst.passing.id, round(worst.overlap, 2), len(own), worst.remedy,
            ))  # fmt: skip
        return rows

    def figures(self) -> dict[str, float]:
        crashes = [contact for contact in self._all() if not contact.flaw]
        at_junctions = sum(crash.junction is not None for crash in crashes)
        return {
            "collisions": at_junctions,
            "other_collisions": len(crashes) - at_junctions,
            "people_struck": sum(crash.struck for crash in crashes),
            "expected_deaths": round(sum(risk_of_death(crash.a, crash.b) for crash in crashes), 6),
            "network_flaws": len(self.flaw_rows()),
        }
