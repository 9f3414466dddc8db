"""Stop short of people on crossings any driver who would not."""

from typing import Final

from sumo_intersafe.compiled import Array, entry
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.world import INF, STANDING_MPS, World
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
    """Put a car's `wall` before the first spot that a person may reach before the car is past.

    `poses` are those of a passage that begins at `start` on the car's coordinate. A car that
    passes close to someone who waits is only `wary`: its driver keeps the freedom to brake hard.
    """
    clock, car = world.clock[0], world.cars[slot]
    nearest = car.s_low + braking_distance(clock, car.v_low, car.emergency_decel)
    for spot in spots:
        alpha, beta = INF, -INF
        for row in range(0, len(poses), 2):
            pose = poses[row]
            dx, dy = spot[0] - pose[X], spot[1] - pose[Y]
            ahead, beside = dx * pose[UX] + dy * pose[UY], dy * pose[UX] - dx * pose[UY]
            if abs(ahead) < pose[HALF] + _ROOM_M and abs(beside) < width / 2 + _ROOM_M:
                alpha, beta = min(alpha, start + (row - 2) * CELL_M), start + row * CELL_M
        car.wary |= spot[2] == INF and car.s_low < beta
        # One who could no longer stop short of the spot had better get past it, unless it stands.
        waits = spot[2] == 0 and car.v_low < 2 * STANDING_MPS and car.s_low < beta
        if waits or nearest < alpha + _ROOM_M < INF:
            speed = max(min(car.v_low, world.roads[slot, 0].speed) / 2, 2.0)
            if spot[2] < (beta - car.s_low) / speed + _SPARE_S:
                car.near_people, car.wary = True, True
                if spot[2] < IMMINENT_S or not car.yields:
                    car.wall = min(car.wall, alpha)
