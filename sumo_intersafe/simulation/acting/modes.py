"""Put our speed or lane change modes in force, and give vehicles their own back."""

from collections.abc import Mapping

from sumo_intersafe.simulation.backends.calls import MODES
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle


class Modes:
    """One of the two kinds of mode."""

    def __init__(self, link: Link, kind: str, field: str) -> None:
        self._link, self._field = link, field
        self._get, self._set = (getattr(link.api.vehicle, verb + kind) for verb in ("get", "set"))
        self._shown = link.users_modes[MODES[f"get{kind}"]]
        self.ours: dict[KnownVehicle, int] = {}

    def forget(self, vehicle: KnownVehicle) -> None:
        """Note that the user's mode has replaced ours, or that the vehicle is gone."""
        self.ours.pop(vehicle, None)
        self._shown.pop(vehicle.name, None)

    def reread(self, vehicle: KnownVehicle) -> bool:
        """Take a mode that someone else has set for the vehicle's own. Tell if that is new."""
        own, mode = getattr(vehicle, self._field), self._get(vehicle.name)
        if mode == self.ours.get(vehicle, own):
            return False
        self.forget(vehicle)
        setattr(vehicle, self._field, mode)
        return bool(mode != own)

    def enforce(self, wanted: Mapping[KnownVehicle, int]) -> None:
        """All other vehicles get their own modes back."""
        if wanted == self.ours:
            return
        for vehicle in [vehicle for vehicle in self.ours if vehicle not in wanted]:
            self.forget(vehicle)
            try:
                self._set(vehicle.name, getattr(vehicle, self._field))
            except self._link.error as error:  # it may have left unannounced
                self._link.raise_unless_gone(error, vehicle.name)
        for vehicle, mode in wanted.items():
            if mode != self.ours.get(vehicle):
                self._set(vehicle.name, mode)
                self.ours[vehicle], self._shown[vehicle.name] = mode, getattr(vehicle, self._field)
