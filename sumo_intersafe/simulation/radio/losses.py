"""Which messages are lost."""

from hashlib import blake2b
from zlib import crc32

from sumo_intersafe.settings import Settings

UP, DOWN = "up", "down"


class Losses:
    """Each vehicle's time is cut into bursts, and each burst is lost or not as a whole.

    The draw rests on the seed, the vehicle and the time alone, so every policy meets the same.
    """

    def __init__(self, settings: Settings, step: float) -> None:
        self._share, self._seed = settings.packet_loss, settings.seed
        self._step, self._burst = step, settings.burst_steps(step)

    def is_lost(self, vehicle: str, way: str, time: float) -> bool:
        if not self._share:
            return False
        key = f"{self._seed}/{way}/{vehicle}".encode()
        burst = (round(time / self._step) + crc32(key)) // self._burst
        draw = blake2b(b"%b/%d" % (key, burst), digest_size=4).digest()
        return int.from_bytes(draw) < self._share * 2**32
