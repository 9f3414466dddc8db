"""Read a state from JSON."""

from collections import Counter
from pathlib import Path

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import read_json
from sumo_intersafe.spelling import known_keys, plain_word, to_number
from sumo_intersafe.verification.dynamics import QuadraticDrag
from sumo_intersafe.verification.vehicles import ConflictArea, Vehicle, check_ids

MAX_VEHICLES = 1000
MAX_PAIRS = 100_000
_LIMITS = ("min_speed", "max_speed", "min_input", "max_input")
_REQUIRED = ("id", "position", "speed", *_LIMITS, "areas")
_OPTIONAL = ("input_gain", "drag")


def _areas(values: object, where: str) -> dict[str, ConflictArea]:
    if not isinstance(values, dict):
        raise IntersafeError(f"{where}: areas must map each area's name to [start, end]")
    areas = {}
    for name, ends in values.items():
        if not isinstance(ends, list) or len(ends) != 2:
            raise IntersafeError(f"{where}: areas: {name!r} must be [start, end]")
        if name.strip() in areas:
            raise IntersafeError(f"{where}: areas: {name!r} is given twice")
        areas[name.strip()] = ConflictArea(
            *(to_number(x, f"{where}: areas: {name!r}") for x in ends)
        )
    return areas


def _vehicle(entry: object, number: int) -> Vehicle:
    ids = [v for k, v in entry.items() if plain_word(k) == "id"] if isinstance(entry, dict) else []
    where = f"vehicle {str(ids[0])!r}" if ids else f"entry {number}"
    values = known_keys(entry, (*_REQUIRED, *_OPTIONAL), where)
    for key in _REQUIRED:
        if key not in values:
            raise IntersafeError(f"{where}: {key} is missing")
    name, areas = values.pop("id"), _areas(values.pop("areas"), where)
    if not isinstance(name, str | int) or isinstance(name, bool):
        raise IntersafeError(f"{where}: id must be text or a whole number")
    numbers = {key: to_number(value, f"{where}: {key}") for key, value in values.items()}
    position, speed = numbers.pop("position"), numbers.pop("speed")
    try:
        dynamics = QuadraticDrag(**numbers)
    except IntersafeError as error:
        raise IntersafeError(f"{where}: {error}") from None
    return Vehicle(str(name).strip(), position, speed, dynamics, areas)


def read_state(path: str | Path) -> list[Vehicle]:
    """Read a state file; its format is in the manual."""
    document = read_json(Path(path))
    try:
        entries = known_keys(document, ["vehicles"], "the state").get("vehicles")
        if not isinstance(entries, list):
            raise IntersafeError('the state needs a list of "vehicles"')
        if len(entries) > MAX_VEHICLES:
            raise IntersafeError(f"{len(entries)} vehicles are over the limit of {MAX_VEHICLES}")
        vehicles = [_vehicle(entry, number) for number, entry in enumerate(entries, 1)]
        check_ids(vehicles)
        users = Counter(name for vehicle in vehicles for name in vehicle.areas)
        if sum(count * (count + 1) // 2 for count in users.values()) > MAX_PAIRS:
            raise IntersafeError(f"operations and their pairs are over the limit of {MAX_PAIRS}")
    except IntersafeError as error:
        raise IntersafeError(f"{path}: {error}") from None
    return vehicles
