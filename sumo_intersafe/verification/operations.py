"""The graph of the jobshop problem (Section IV)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from sumo_intersafe.verification.vehicles import Vehicle, check_ids


class Operation(NamedTuple):
    """The paper's (i, j)."""

    area: str
    vehicle: str


class Graph(NamedTuple):
    """The paper's sets N, F, L, C and D."""

    operations: list[Operation]
    first: list[Operation]
    last: list[Operation]
    conjunctive: list[tuple[Operation, Operation]]
    disjunctive: list[tuple[Operation, Operation]]


def operation_graph(vehicles: Sequence[Vehicle]) -> Graph:
    """Return the operations that are still to finish, and the arcs between them."""
    check_ids(vehicles)
    graph = Graph([], [], [], [], [])
    by_area = defaultdict[str, list[Operation]](list)
    for vehicle in vehicles:
        job = [
            Operation(name, vehicle.id)
            for name, area in vehicle.areas.items()
            if vehicle.position < area.beta
        ]
        graph.operations.extend(job)
        graph.first.extend(job[:1])
        graph.last.extend(job[-1:])
        graph.conjunctive.extend(pairwise(job))
        for operation in job:
            by_area[operation.area].append(operation)
    for sharing in by_area.values():
        graph.disjunctive.extend(combinations(sharing, 2))
    return graph
