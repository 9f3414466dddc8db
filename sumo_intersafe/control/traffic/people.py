"""Find where a driver must stop short of people on a crossing."""

from typing import Final

from sumo_intersafe.compiled import Array, entry
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.records import INF, STANDING_MPS
from sumo_intersafe.control.traffic.intentions import yields
from sumo_intersafe.control.world import ROADS_EACH, World
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y
from sumo_intersafe.geometry.passages import CELL_M

_ROOM_M: Final = 0.7
_SPARE_S: Final = 1.0
IMMINENT_S: Final = 1.0
"""Drivers who yield are stopped only for a spot that someone may reach sooner than this."""


@entry
def look_out(
    world: World, slot: int, poses: Array, start: float, width: float, spots: Array
) -> None:
    """Have a vehicle stop before the first spot that a person may reach before it is past.

    `poses` are those of a passage that begins at `start` on the vehicle's coordinate. One that
    passes close to someone who waits is only `wary`: its driver keeps the freedom to brake hard.
    """
    vehicle = world.vehicles[slot]
    front, speed, waiting = vehicle.state.front_low, vehicle.state.speed_low, vehicle.waiting
    nearest = front + braking_distance(world.rules[0], speed, vehicle.spec.emergency_decel)
    for spot in spots:
        x, y, seconds = spot[0], spot[1], spot[2]
        alpha, beta = INF, -INF
        for row in range(0, len(poses), 2):
            pose = poses[row]
            dx, dy = x - pose[X], y - pose[Y]
            ahead, beside = dx * pose[UX] + dy * pose[UY], dy * pose[UX] - dx * pose[UY]
            if abs(ahead) < pose[HALF] + _ROOM_M and abs(beside) < width / 2 + _ROOM_M:
                alpha, beta = min(alpha, start + (row - 2) * CELL_M), start + row * CELL_M
        waiting.wary |= seconds == INF and front < beta
        # One who could no longer stop short of the spot had better get past it, unless it stands.
        waits = seconds == 0 and speed < 2 * STANDING_MPS and front < beta
        if waits or nearest < alpha + _ROOM_M < INF:
            passing = max(
                min(speed, world.speed_limits[world.roads[slot * ROADS_EACH].lane]) / 2, 2.0
            )
            if seconds < (beta - front) / passing + _SPARE_S:
                waiting.near_people, waiting.wary = True, True
                if seconds < IMMINENT_S or not yields(vehicle):
                    waiting.stop_at = min(waiting.stop_at, alpha)
