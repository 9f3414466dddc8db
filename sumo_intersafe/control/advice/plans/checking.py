"""Refuse a malformed proposal with an error that names the policy.

This is for the user's sake. The shield would be safe with any values.
"""

import math
import traceback
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from numbers import Real

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.policies import Junction, Policy, Proposal


def _check_ids(part: str, names: Iterable[object], known: Collection[str]) -> None:
    for name in names:
        if not (isinstance(name, str) and name in known):
            raise ValueError(f"{part} has {name!r:.60}, which is not the id of a vehicle there")


def _check_numbers(part: str, values: object, known: Collection[str], least: float) -> None:
    if not isinstance(values, Mapping):
        raise ValueError(f"{part} must be a mapping from ids to numbers")
    _check_ids(part, values, known)
    for name, value in values.items():
        if isinstance(value, bool) or not (isinstance(value, Real) and float(value) >= least):
            wanted = "a number" + " of at least 0" * (least == 0)
            raise ValueError(f"{part} has {value!r:.60} for {name!r}, which is not {wanted}")


def _checked(proposal: object, known: Collection[str]) -> Proposal:
    if not isinstance(proposal, Proposal):
        raise ValueError(f"it is {proposal!r:.60}, not a Proposal")
    given: object = proposal.order
    if isinstance(given, str | set | frozenset) or not isinstance(given, Iterable):
        raise ValueError("order must be a sequence of ids")
    _check_ids("order", order := list(given), known)
    if len(set(order)) < len(order):
        raise ValueError(f"order has {Counter(order).most_common(1)[0][0]!r} twice")
    _check_numbers("times", proposal.times, known, -math.inf)
    _check_numbers("speeds", proposal.speeds, known, 0)
    if not isinstance(proposal.foes, Mapping):
        raise ValueError("foes must be a mapping from ids to ids")
    _check_ids("foes", [*proposal.foes, *proposal.foes.values()], known)
    return proposal._replace(order=order)


def ask(policy: Policy, name: str, junction: Junction) -> Proposal:
    where = f"the policy {name}, at junction {junction.id} and {junction.time:g} s"
    try:
        proposal = policy.propose(junction)
    except Exception as error:  # it is the user's code
        last = traceback.extract_tb(error.__traceback__)[-1]
        raise IntersafeError(
            f"{where}: {error!r} in {last.filename}, line {last.lineno}"
        ) from error
    try:
        return _checked(proposal, {one.id for one in junction.vehicles})
    except ValueError as error:
        raise IntersafeError(f"{where}: its proposal is malformed: {error}") from None
