"""One row per trip, and the totals over all."""

from typing import Any, NamedTuple

from sumo_intersafe.thresholds import HARD_BRAKING


class Trip(NamedTuple):
    """The columns of the table of trips. Floating car data has no plan, loss or teleports."""

    vehicle: str
    type: str
    status: str
    due: float | None
    depart: float | None
    arrival: float | None
    time_loss: float | None
    delay: float | None
    teleports: int | None
    equipped: bool
    hardest_braking: float = 0.0


class TripTotals(NamedTuple):
    trips: int = 0
    hard_brakings: int = 0
    timed: int = 0
    """The trips whose delay and teleports are known."""
    teleports: int = 0
    delay: float = 0.0
    worst: float = 0.0

    def plus(self, trips: list[Trip]) -> "TripTotals":
        delays = [trip.delay for trip in trips if trip.delay is not None]
        return TripTotals(
            self.trips + len(trips),
            self.hard_brakings + sum(trip.hardest_braking > HARD_BRAKING for trip in trips),
            self.timed + len(delays),
            self.teleports + sum(trip.teleports or 0 for trip in trips),
            self.delay + sum(delays),
            max([self.worst, *delays]),
        )

    def figures(self) -> dict[str, Any]:
        mean = round(self.delay / max(self.trips, 1), 3)
        timed = {
            "teleports": self.teleports,
            "mean_delay": mean,
            "worst_delay": round(self.worst, 3),
        }
        known = timed if self.timed == self.trips else dict.fromkeys(timed)
        return {"trips": self.trips, "hard_brakings": self.hard_brakings, **known}
