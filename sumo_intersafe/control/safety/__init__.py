"""All that the guarantee rests on. The rest of `control` only proposes.

The certificate is a backup for each vehicle and an order for each conflicting pair, such that no
second vehicle passes its hold line if all follow their backups. Read in this order:

`motion`    where a backup takes a vehicle, and whether that keeps an order
`schedule`  the proof that the orders hold no cycle of waiting
`orders`    how pairs come and go, and the first order of a new pair
`backups`   full throttle as a backup, and the way back to plain braking
`margins`   how much of the safety margin each order keeps
`people`    no backup moves where someone can already be, whether it brakes or drives on
`bounds`    the next speeds after which the certificate still holds
`changes`   the only ways in which a proposal can change an order or a backup
`side_steps` who may change lane without leave
`stand_ins` the check of a lane change that needs leave
"""
