"""Write your own intersection manager: an object with `propose(junction) -> Proposal`.

Whatever it proposes, the shield keeps the guarantee. Our own policies use this same interface.
"""

from sumo_intersafe.policies.interface import Junction, Policy, Proposal, Vehicle

__all__ = ["Junction", "Policy", "Proposal", "Vehicle"]
