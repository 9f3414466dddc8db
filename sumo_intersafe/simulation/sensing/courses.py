"""Work out a vehicle's path from its lane and route."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

from sumo_intersafe.control.model.messages import Course
from sumo_intersafe.geometry.network import Lane, Movement
from sumo_intersafe.geometry.passages import LATERAL_STEP_M, Body
from sumo_intersafe.geometry.paths import Path, lanes_ahead, lanes_behind, way_to_link
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.backends.options import seconds
from sumo_intersafe.simulation.sensing.fleet import Fleet
from sumo_intersafe.simulation.sensing.roads import Roads
from sumo_intersafe.simulation.sensing.slants import read_slant
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle

_LOOK_AHEAD_M = 50.0
_MAX_APRON_M = 25.0
_SHORT_M = 5.0
_PLAY_M = 0.05
"""Any play marks a swing as a real tail's, and not as room that is kept for a lane change."""


def has_sublanes(link: Link) -> bool:
    return float(link.option("lateral-resolution")) > 0


def moves_sideways(link: Link) -> bool:
    """Tell whether vehicles can be anywhere but in the middle of a lane."""
    return has_sublanes(link) or seconds(link.option("lanechange.duration")) > 0


@lru_cache(maxsize=20_000)
def _into_junction(path: Path) -> Path | None:
    here = path.here + 1
    if path.guessed or here == len(path.lanes) or not path.lanes[here].internal:
        return None
    return path._replace(here=here)


class Navigator:
    def __init__(self, roads: Roads, fleet: Fleet) -> None:
        self._with_stops = fleet.with_stops
        self.roads, self.link, self.network = roads, roads.link, roads.network
        self.apron = 5.0
        self.sublanes = has_sublanes(self.link)
        self.lateral = moves_sideways(self.link)
        self.timed = self.lateral and not self.sublanes
        """Lane changes take time, and cannot be stopped."""

    def widen_for(self, body: Body) -> bool:
        """Let the apron around junctions cover what a body may sweep; tell if it had to grow."""
        needed = min(math.ceil(body.length / 5) * 5.0, _MAX_APRON_M)
        grows = needed > self.apron
        self.apron = max(self.apron, needed)
        return grows

    def lateral_step(self, position: float) -> int:
        if not self.timed:
            return round(position / LATERAL_STEP_M)
        return (position > 1e-3) - (position < -1e-3)

    def overtakes_on(self, vehicle: KnownVehicle, lane: Lane) -> bool:
        """Tell whether a vehicle drives on this lane against its direction."""
        if not lane.opposite:
            return False
        edge: str = vehicle.route[self.link.api.vehicle.getRouteIndex(vehicle.name)]
        return edge != (lane.movement.approach if lane.movement else lane).edge

    def oncoming_body(self, vehicle: KnownVehicle, lane: Lane, own: Lane) -> Body:
        """Return the body of one who overtakes on `lane`, as seen from its `own`."""
        body, side = vehicle.kind.body, -1 if self.network.left_hand else 1
        width = max(body.width, lane.width) if self.lateral else body.width
        offset = side * (lane.width + own.width) / 2
        return body._replace(width=width, offset=offset, oncoming=True)

    def body(self, vehicle: KnownVehicle, lane: Lane, lateral_step: int) -> Body:
        if not (self.sublanes or lateral_step):
            return vehicle.kind.body
        body, left_hand = vehicle.kind.body, self.network.left_hand
        shift = -lateral_step if left_hand else lateral_step
        if self.timed:
            return body.changing_lane(shift * lane.width)
        return body.in_sublanes(shift * LATERAL_STEP_M, left_hand)

    def with_tail(self, vehicle: KnownVehicle, old: Body, new: Body) -> Body:
        """Return a body that also covers the tail, which lags behind a timed lane change."""
        if not (self.timed and old.play and not new.play):
            return new
        if self.link.ask["getLanePosition"](vehicle.name) >= new.length:
            return new
        if new.tractor:
            return old
        return new._replace(width=new.width + 2 * _PLAY_M, play=_PLAY_M, swing=old.swing)

    def with_slant(self, vehicle: KnownVehicle, old: Course | None, new: Course) -> Course:
        """A slant only fades, unless the vehicle moves sideways.

        During a timed change, the body covers the lane that its tail is on.
        """
        kept = old and old.body == new.body and new.path.lane in old.path.lanes
        if kept or (self.timed and new.body.offset):
            return new._replace(slant=old.slant) if old else new
        return new._replace(slant=read_slant(self.link, vehicle.name, new, self.network.left_hand))

    def continue_on(self, old: Course, lane: Lane) -> tuple[float, tuple[Lane, ...]] | None:
        """Return where a lane starts on the coordinate so far, and the lanes up to it."""
        start, lanes = old.lane_start, old.path.lanes
        for index in range(old.path.here, len(lanes)):
            if lanes[index].edge == lane.edge:
                return start, lanes[:index]
            start += lanes[index].length
        return None

    def advance(self, old: Course, lane_id: str) -> Course | None:
        """Return the course on the next lane if that is in a junction, where the plan holds."""
        slot, path, body, limits, start, stop, slant = old
        after = _into_junction(path)
        if after is None or after.lane.id != lane_id:
            return None
        return Course(slot, after, body, limits, start + path.lane.length, stop, slant)

    def place(
        self,
        vehicle: KnownVehicle,
        slot: int,
        lane: Lane,
        body: Body,
        start: float,
        driven: tuple[Lane, ...],
    ) -> Course | None:
        """Return None for a vehicle that is off its route."""
        api, limits = self.link.api.vehicle, vehicle.kind.limits
        index = api.getRouteIndex(vehicle.name)
        if not lane.internal and vehicle.route[index : index + 1] != (lane.edge,):
            return None
        reach = 2 * (body.length + self.apron)
        top = lane.speed * max(limits.speed_factor, 1.0) * 1.2
        top = min(top, limits.max_speed) if vehicle.keeps_to_limits else limits.max_speed
        braking = top * top / (2 * limits.decel)
        covering = math.ceil((reach + braking) / _LOOK_AHEAD_M + 1) * _LOOK_AHEAD_M
        ahead, obstacle, guessed = lanes_ahead(
            lane, vehicle.route[index + 1 :], vehicle.kind.vehicle_class, covering,
            partial(self._choose, vehicle, lane),
        )  # fmt: skip
        for move in (ahead or (lane,))[-1].outgoing if obstacle else ():
            if (
                move.exit.edge == obstacle
            ):  # it is closed to this vehicle, unless it has been opened
                self.roads.reread(move.exit)
        behind = lanes_behind(lane, driven, reach)
        lanes = (*behind, lane, *ahead)
        best_lane_offset = way_to_link(lanes[-1], self.network.edges[lanes[-1].edge], obstacle)
        path = Path(
            lanes,
            len(behind),
            obstacle is not None,
            best_lane_offset,
            (),
            guessed,
            obstacle or "",
            vehicle.kind.vehicle_class,
        )
        if beside := self._heading_for(vehicle, lane, body, ahead):
            there = body._replace(offset=-body.offset)
            return self.place(vehicle, slot, beside, there, start, driven)
        if best_lane_offset and lanes[-1].length < body.length + _SHORT_M and lanes[-1].incoming:
            passed = 1 + sum(not one.internal for one in ahead)
            path = self._with_way_out(vehicle, path, index + passed, reach)
            if self.timed:  # others must leave it the room for that change
                body = body._replace(swing=lane.width / 2)
        stop = start + self._distance_to_stop(vehicle, path)
        return Course(slot, path, body, limits, start, stop)

    def _heading_for(
        self, vehicle: KnownVehicle, lane: Lane, body: Body, ahead: Sequence[Lane]
    ) -> Lane | None:
        """Return the lane to which a timed change has begun, unless the old one leads elsewhere.

        It cannot be stopped, so from its start the vehicle holds the places that it was tried on.
        """
        if not (self.timed and body.offset) or body.oncoming:
            return None
        side = 1 if (body.offset > 0) != self.network.left_hand else -1
        lanes = self.network.edges[lane.edge]
        begun = side * self.link.api.vehicle.getLateralSpeed(vehicle.name) > 0
        if not (begun and 0 <= lane.index + side < len(lanes)):
            return None
        beside = lanes[lane.index + side]
        ways_on = [move.via[0].edge for move in beside.outgoing if move.via]
        return beside if lane.internal or not ahead or ahead[0].edge in ways_on else None

    def _with_way_out(self, vehicle: KnownVehicle, path: Path, index: int, reach: float) -> Path:
        """`index` is that of the route's edge after the dead end."""
        last = path.lanes[-1]
        lane = self.network.edges[last.edge][last.index + path.best_lane_offset]
        choose, kind = partial(self._choose, vehicle, lane), vehicle.kind.vehicle_class
        ahead = lanes_ahead(lane, vehicle.route[index:], kind, reach, choose)
        return path._replace(way_out=(lane, *ahead.lanes), guessed=path.guessed or ahead.guessed)

    def _choose(self, vehicle: KnownVehicle, lane: Lane, moves: list[Movement]) -> Movement:
        """Take the link that SUMO's best lanes continue on."""
        origin = lane.movement.exit.id if lane.movement else lane.id
        for best in self.link.api.vehicle.getBestLanes(vehicle.name):
            if best[0] == origin:
                for move in moves:
                    if move.exit.id in best[5]:
                        return move
        return moves[0]

    def _distance_to_stop(self, vehicle: KnownVehicle, path: Path) -> float:
        if vehicle not in self._with_stops:
            return math.inf
        distance = 0.0
        for stop in self.link.api.vehicle.getStops(vehicle.name, 1):
            for lane in path.lanes[path.here :]:
                if lane.edge == stop.lane.rpartition("_")[0]:
                    return distance + float(stop.startPos)
                distance += lane.length
        return math.inf
