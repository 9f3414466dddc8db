"""From a policy's name to the object."""

import importlib
import sys
from pathlib import Path

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.policies.coordinated import Coordinated, FirstComeFirstServed
from sumo_intersafe.policies.gentle import Gentle
from sumo_intersafe.policies.interface import Policy
from sumo_intersafe.settings import Settings


def own_policy(text: str, folder: Path) -> Policy:
    """`module:Name` names a class or an object. The module may lie in the folder."""
    module, _, name = text.partition(":")
    sys.path.append(place := str(folder.absolute()))
    try:
        found = getattr(importlib.import_module(module), name)
        policy = found() if isinstance(found, type) else found
    except Exception as error:  # it is the user's code
        raise IntersafeError(f"the policy {text!r} cannot be loaded: {error!r}") from error
    finally:
        sys.path.remove(place)
    if not isinstance(policy, Policy):
        raise IntersafeError(f"the policy {text!r} has no method propose(junction)")
    return policy


def policy_of(settings: Settings) -> Policy | None:
    """Return None for those that propose nothing, such as `supervisor`."""
    name = settings.policy
    if not isinstance(name, str):
        return name
    if ":" in name:
        return own_policy(name, Path.cwd())
    ours: dict[str, Policy] = {
        "fcfs": FirstComeFirstServed(),
        "coordinated": Coordinated(settings.patience, settings.margin, settings.solver_budget),
        "gentle": Gentle(settings.comfort),
    }
    return ours.get(name)
