"""Take checks out of the shield one at a time, and tell whether hostile advice then does harm.

Run it with NUMBA_DISABLE_JIT=1, so that the kernels are plain functions whose code can be swapped.
"""

import inspect
from contextlib import contextmanager

from hostile import Hostile, gentle_leader_brakes_hard
from kinematic import Kinematic, play

from sumo_intersafe.control.model import motion
from sumo_intersafe.control.safety import bounds, changes

MUTANTS = {
    "orders that a change touches": (changes.accept, "_keeps_all_orders(world) and", ""),
    "a rescue must help": (changes.accept_rescue, "(world, sound)", "(world, True)"),
    "the limit of braking": (changes.try_braking, " <= vehicle.spec.reserve_decel", " < 99"),
    "a leader's greatest braking": (motion.set_backup, "max(decel, vehicle.spec.decel)", "decel"),
    "the floor under a stop": (bounds.tighten, "speed = max(", "speed = min(speed - 9, "),
}
"""A function of the shield, some of its text, and what to put there."""


@contextmanager
def mutated(function, old, new):
    source, code, scope = inspect.getsource(function), function.__code__, {}
    assert source.count(old) == 1, f"{function.__name__} no longer reads {old!r}"
    exec(source.replace(old, new), function.__globals__, scope)
    function.__code__ = scope[function.__name__].__code__
    yield
    function.__code__ = code


def does_harm(seed):
    world = Kinematic(seed, 0.5, count=6)
    world.controller.adviser = Hostile(seed)
    try:
        play(world, 25, audit=False) if seed else gentle_leader_brakes_hard()
    except AssertionError:
        return True
    return False


if __name__ == "__main__":
    harmful = {}
    for name, mutation in MUTANTS.items():
        with mutated(*mutation):
            harmful[name] = next(filter(does_harm, range(8)), None)
    seeds = set(harmful.values()) - {None}
    print("intact:", "unsafe" if any(map(does_harm, seeds)) else "safe")
    for name, seed in harmful.items():
        print(f"{name}:", "missed" if seed is None else "caught")
