"""Trusted: the proof that no collision can happen, and the shield that keeps it true.

The proof, or *certificate*, is a backup for each vehicle and an order for each conflicting pair,
such that no second vehicle passes its hold line if all follow their backups. Read in this order:

`orders`        the first order of a new pair
`schedule`      the proof that the orders hold no cycle of waiting
`backups`       full throttle as a backup, and the way back to plain braking
`bounds`        the next speeds after which the certificate still holds
`actions`       the command that enforces those bounds
`changes`       the only ways in which advice can change an order or a backup
`proposals`     the check of each value that advice proposes
`shield`        one step, from start to end

`margins`, `pedestrians`, `strikes`, `insertions` and `hazards` add to the bounds. `lane_gate`,
`lane_changes` and `stand_ins` check lane changes. `standstills` and `body_checks` deal with orders
that are broken. Over an imperfect radio, `permits` takes the place of `actions` and the lane gate.
"""
