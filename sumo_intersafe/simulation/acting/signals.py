"""Take over from the traffic lights of the supervised junctions, and hand them back."""

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.footways import Footways
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.simulation.backends.link import Link


class Signals:
    """Every link shows green. The plan times the vehicles, and people always go first."""

    def __init__(
        self, link: Link, network: Network, supervised: set[Junction], footways: Footways
    ) -> None:
        self.api = link.api.trafficlight
        roads = [j for j in network.junctions.values() if not j.kind.startswith("rail")]
        moves = [move for junction in roads for move in junction.movements if move.signal]
        names = dict.fromkeys(move.signal for move in moves if move.junction in supervised)
        for move in moves:
            if (
                move.signal in names
                and move.junction.has_conflicts
                and move.junction not in supervised
            ):
                raise IntersafeError(
                    f"replace_signals: the light {move.signal!r} also controls the junction "
                    f"{move.junction.id!r}; supervise that one too"
                )
        self._own = {name: self._program(name) for name in names}
        for move in moves:
            if move.signal in names:
                move.signal, move.state = "", "M"
        for crossing in footways.crossings.values():
            crossing.lights = [light for light in crossing.lights if light[0] not in names]
        for name in names:
            self._show_green(name)

    def _program(self, name: str) -> tuple[str, str]:
        return self.api.getProgram(name), self.api.getRedYellowGreenState(name)

    def _show_green(self, name: str) -> None:
        self.api.setRedYellowGreenState(name, "G" * len(self._own[name][1]))

    def changed(self, name: str) -> None:
        """Keep what the user has just set for later."""
        if name in self._own:
            program, state = self._program(name)
            if (program, set(state)) != ("online", {"G"}):
                self._own[name] = program, state
                self._show_green(name)

    def hand_back(self) -> None:
        for name, (program, state) in self._own.items():
            if program == "online":
                self.api.setRedYellowGreenState(name, state)
            else:
                self.api.setProgram(name, program)
