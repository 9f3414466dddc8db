"""Make SUMO's drivers ignore some foes or a red light for a while."""

from collections.abc import Mapping
from typing import Any

AFTER_RED_S = 2.0
_IGNORED, _AFTER_RED = "junctionModel.ignoreIDs", "junctionModel.jmDriveAfterRedTime"


class BlindSpots:
    def __init__(self, api: Any) -> None:
        self.api = api
        self._ignored: dict[str, set[str]] = {}
        self._own_types: dict[str, str] = {}
        self.altered: set[str] = set()
        """The vehicles that carry a parameter of ours."""

    def ignores_someone_anyway(self, name: str) -> bool:
        return name not in self._ignored and bool(self.api.vehicle.getParameter(name, _IGNORED))

    def forget(self, name: str) -> None:
        self._ignored.pop(name, None)
        self._own_types.pop(name, None)

    def enforce(self, ignored: Mapping[str, set[str]], red_runners: set[str]) -> None:
        """All other drivers get their sight back."""
        vehicles = self.api.vehicle
        for name in sorted(self._ignored.keys() | ignored.keys()):
            if (foes := ignored.get(name, set())) != self._ignored.get(name, set()):
                vehicles.setParameter(name, _IGNORED, " ".join(sorted(foes)))
        self._ignored = {name: set(foes) for name, foes in ignored.items() if foes}
        for name in sorted(red_runners - self._own_types.keys()):
            self._own_types[name] = vehicles.getTypeID(name)
            vehicles.setTau(name, vehicles.getTau(name))  # this gives it a type of its own
            self.api.vehicletype.setParameter(
                vehicles.getTypeID(name), _AFTER_RED, str(AFTER_RED_S)
            )
        for name in sorted(self._own_types.keys() - red_runners):
            self.api.vehicletype.setParameter(vehicles.getTypeID(name), _AFTER_RED, "-1")
            if (own := self._own_types.pop(name)) != vehicles.getTypeID(name):
                factor = vehicles.getSpeedFactor(name)
                vehicles.setType(name, own)
                vehicles.setSpeedFactor(name, factor)
        self.altered.clear()
        self.altered.update(self._ignored, self._own_types)
