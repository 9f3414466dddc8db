"""Keep the network's lanes as they are in the running simulation."""

from collections.abc import Sequence
from pathlib import Path

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.network import Lane, Network, read_network
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.backends.options import files, flag


def running_network(link: Link, file: Path | None) -> Network:
    """Read the simulation's network, or refuse a simulation that cannot be supervised."""
    if flag(link.option("mesosim")):
        raise IntersafeError(
            "the simulation is mesoscopic, so vehicles have no positions to supervise; "
            "run it without --mesosim"
        )
    if flag(link.option("no-internal-links")):
        raise IntersafeError(
            "the simulation has no internal lanes, so vehicles jump across junctions; "
            "run it without --no-internal-links"
        )
    paths = [file] if file else files(link.option("net-file"))
    if not file and not all(path.exists() for path in paths):
        raise IntersafeError(
            f"{paths[0]}: SUMO's network is not at this path from here; "
            "say where it is with attach(..., network=PATH)"
        )
    network = read_network(*paths)
    if strangers := set(link.api.lane.getIDList()) ^ network.lanes.keys():
        raise IntersafeError(
            f"{paths[0]}: this is not the network that SUMO runs; only one of the two has the lane "
            f"{min(strangers)!r}"
        )
    return network


class Roads:
    def __init__(self, link: Link, network: Network) -> None:
        self.link, self.network, api = link, network, link.api
        self._stale = list(network.lanes.values())
        signed = [
            n
            for sign in api.variablespeedsign.getIDList()
            for n in api.variablespeedsign.getLanes(sign)
        ]
        edges = map(api.calibrator.getEdgeID, api.calibrator.getIDList())
        signed += [lane.id for edge in edges for lane in network.edges.get(edge, ())]
        self._signed = [network.lanes[name] for name in signed]
        for lane in self._signed:
            lane.signed = True
        self.reshaped = False
        """Set when a lane's length or permissions have changed."""

    def changed(self, domain: str, name: str, only_the_limit: bool) -> None:
        lanes = [self.network.lanes[name]] if domain == "lane" else self.network.edges[name]
        self._stale += lanes
        for lane in () if only_the_limit else lanes:
            self.reread(lane)

    def reread(self, lane: Lane) -> None:
        api = self.link.api.lane
        self.reshaped |= lane.update(api.getLength(lane.id), api.getDisallowed(lane.id))

    def new_limits(self) -> Sequence[Lane]:
        """Return the lanes whose speed limit has changed."""
        if not (self._stale or self._signed):
            return ()
        lanes, self._stale, changed = self._stale + self._signed, [], []
        for lane, limit in zip(lanes, self.link.speed_limits([x.id for x in lanes]), strict=True):
            if limit != lane.speed:
                lane.speed = limit
                changed.append(lane)
        return changed
