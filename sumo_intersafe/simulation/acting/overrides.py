"""Tell, after a step, which commands changed what the driver would have done."""

from sumo_intersafe.control.messages import Command
from sumo_intersafe.control.records import BRAKE_HARD, INF, NONE, PACE, PUSH, STEADY
from sumo_intersafe.geometry.passages import area_name
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.simulation.running.pilot import Pilot
from sumo_intersafe.simulation.sensing.fleet import KnownVehicle

_NOTICEABLE_MPS = 1e-3
_JUST_APPEARED_S = 5.0


def find_overrides(pilot: Pilot) -> dict[str, Override]:
    link, found = pilot.link, {}
    arrived = link.last["getArrivedIDList"]()
    for vehicle, command in pilot.actuator.commands.items():
        if vehicle.name in arrived or vehicle.name in pilot.removed:
            continue
        speed = link.ask["getSpeed"](vehicle.name)
        if command.action in (PUSH, STEADY):
            wanted = link.api.vehicle.getSpeedWithoutTraCI(vehicle.name)
            if vehicle.wish:
                wanted = min(wanted, vehicle.wish.speed)
            if speed > wanted + _NOTICEABLE_MPS:
                found[vehicle.name] = _describe(pilot, vehicle, command, wanted, speed)
        elif speed > command.speed - _NOTICEABLE_MPS and vehicle.course:
            wanted, limits = command.wanted, vehicle.course.limits
            if vehicle.keeps_to_limits:
                wanted = min(wanted, vehicle.course.path.lane.speed * limits.speed_factor)
            if wanted > speed + _NOTICEABLE_MPS:
                found[vehicle.name] = _describe(pilot, vehicle, command, wanted, speed)
    for vehicle in pilot.actuator.urged:
        if vehicle.course and vehicle.name not in (*found, *arrived, *pilot.removed):
            slot, speed = vehicle.course.slot, link.ask["getSpeed"](vehicle.name)
            row = pilot.controller.tables.vehicles[slot]
            before, turn = row.state.speed_high, row.turn.time
            if speed > before + _NOTICEABLE_MPS and turn == INF:
                found[vehicle.name] = _sent_ahead(pilot, vehicle, slot, before, speed)
    return found


def _sent_ahead(
    pilot: Pilot, vehicle: KnownVehicle, slot: int, wanted: float, speed: float
) -> Override:
    """Describe a driver who was made to stop yielding, because others were held for it."""
    held = (command for command in pilot.actuator.commands.values() if command.other == slot)
    other, area = next(((command.slot, command.area) for command in held), (NONE, NONE))
    command = Command(slot, speed, PUSH, wanted, other, area)
    return _describe(pilot, vehicle, command, wanted, speed)._replace(cause="mutual wait")


def _describe(
    pilot: Pilot, vehicle: KnownVehicle, command: Command, wanted: float, speed: float
) -> Override:
    traffic = pilot.controller.traffic
    other, area = (
        pilot.observer.by_slot.get(command.other),
        traffic.conflicts.areas.get(command.area),
    )
    passages = area or [one.passage for _, one in traffic.tracked[command.slot].itinerary.passages]
    cause = "conflict" if area else "following" if other else "lane change"
    if not other and traffic.tables.vehicles[command.slot].waiting.near_people:
        cause = "pedestrian"
    if command.action == PACE:
        cause = "schedule"
    elif command.action == BRAKE_HARD:
        cause = f"unsafe: {_why_unsafe(pilot, vehicle, other or vehicle)}"
    return Override(
        "brake" if speed < wanted else "accelerate", wanted, speed, cause,
        other.name if other else None, passages[0].junction.id if passages else None,
        area_name(*area) if area else None,
    )  # fmt: skip


def _why_unsafe(pilot: Pilot, vehicle: KnownVehicle, other: KnownVehicle) -> str:
    time, how = max(vehicle.appeared, other.appeared)
    if pilot.link.last["getTime"]() - time < _JUST_APPEARED_S:
        return how
    return "change of course" if other.equipped else "unequipped"
