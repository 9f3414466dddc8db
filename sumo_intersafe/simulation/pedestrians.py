"""Where people are crossing the road."""

from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.simulation.fleet import Vehicle
from sumo_intersafe.simulation.link import Link

_LOOK_AHEAD_M = 30.0
_WALKING_MPS = 0.1


def _busy_edges(link: Link, junction: Junction) -> set[str]:
    """Return the edges whose crossing someone is on, or is walking up to."""
    edge, person = link.api.edge, link.api.person
    busy = {crossing for crossing in junction.crossings if edge.getLastStepPersonIDs(crossing)}
    for area in junction.walking_areas:
        for name in edge.getLastStepPersonIDs(area):
            if person.getSpeed(name) > _WALKING_MPS:
                busy.add(person.getNextEdge(name))
    return {road for crossing in busy for road in junction.crossings.get(crossing, ())}


def faces_people(link: Link, vehicle: Vehicle) -> bool:
    """Tell whether a crossing that the vehicle is about to pass has people on it."""
    if not vehicle.placement:
        return False
    path = vehicle.placement.path
    distance = -link.read("getLanePosition", [vehicle.name])[0]
    for lane in path.lanes[path.here :]:
        if distance > _LOOK_AHEAD_M:
            break
        move = lane.movement
        if move and move.junction.crossings:
            if _busy_edges(link, move.junction) & {move.approach.edge, move.exit.edge}:
                return True
        distance += lane.length
    return False
