"""What the compiled step knows of vehicles and their orders, split by who writes it.

Positions are those of the front bumper, in m, on a coordinate of the vehicle's own that runs on
from lane to lane. A vehicle is named by its slot and an order by its row; NONE stands for neither.
A vehicle is *admitted* to a junction once it is near enough to need orders with the others there.
"""

from typing import Final

import numpy as np

INF: Final = np.inf
NONE: Final = -1
STANDING_MPS: Final = 0.3
SHORT_OF_A_LINE_M: Final = 0.1
"""SUMO stops a driver who gives way this far before the line."""
AT_THE_END_M: Final = 1.0
"""A vehicle that is this near to the end of the wrong lane cannot move up any further."""

# Actions.
LEAVE_ALONE: Final = 0
CAP: Final = 1
"""The driver may go no faster than a speed."""
PUSH: Final = 2
"""The vehicle goes at exactly a speed, which its driver might not have reached."""
BRAKE_HARD: Final = 3
"""It brakes harder than its `decel`."""
PACE: Final = 4
"""A cap that has it meet its reservation."""
STEADY: Final = 5
"""No cap, but no emergency braking either: a foe counts on this vehicle braking no harder."""

# Ways in which a vehicle can depart from what the last step assumed.
AS_ASSUMED: Final = 0
TOO_FAST: Final = 1
DISOBEYED: Final = 2
STOPPED_SHORT: Final = 3
JUMPED: Final = 4
TOO_SLOW: Final = 5

# What a vehicle may do about lanes.
FREE: Final = 0
LOCKED: Final = 1
"""It needs permission for a lane change."""
STRANDED: Final = 2
"""It is free, but has stood so long on the wrong lane that it may be sent over."""

# The kinds of `Change`.
SWAP: Final = 0
"""Let an order's second go first."""
DRIVE_ON: Final = 1
"""Make it a vehicle's backup to drive on to a place."""
BRAKE: Final = 2
"""Make it a vehicle's backup to brake at a given rate."""
CLEAR: Final = 3
"""Drive a vehicle past pedestrians before they can reach it."""
DROP: Final = 4
"""Give up an order that only keeps a place for a lane change."""

# Reasons other than an order for which a bound is tightened.
NO_REASON: Final = 0
STOP_LINE: Final = 1
KEEP_CLEAR: Final = 2
MAKE_ROOM: Final = 3
RESERVATION: Final = 4
PEDESTRIAN: Final = 5
INSIDE_MARGIN: Final = 6
FULL_RING: Final = 7
OBSTACLE: Final = 8
INSERTION: Final = 9
REVERSAL: Final = 10
CORNER: Final = 11
"""The one reason for which a stop may draw on the reserve."""
CLEARING: Final = 12
"""It is held to a backup that takes it past a pedestrian in time."""
CREEP: Final = 13
"""It is pushed on at a crawl, since its driver has stood for very long."""
FALLBACK: Final = 14
"""It has had no message in time, and keeps to the last permit."""
UNUSED_PERMIT: Final = 15
"""Its permit is being taken back, so that a foe can go first."""


class Rules:
    """What holds for all vehicles. `model` writes it."""

    now: float  # simulation time, s
    step: float  # step length, s
    patience: float  # how long a vehicle is held before it goes ahead of later ones, s
    position_noise: float  # bound on the error of a reading, m
    speed_noise: float  # bound on the error of a reading, m/s
    noisy: bool  # either bound is above 0
    ballistic: bool  # positions advance by the mean speed of a step, not by its last
    sublanes: bool  # vehicles can be anywhere across a lane
    paced: bool  # the policy slows vehicles to meet their reservations. `safety` writes this
    margin: float  # the least time between two from different roads at any one place, s
    delay: int  # the same, rounded up to whole steps
    latency: int  # steps from a measurement to the command that rests on it
    horizon: int  # steps from a measurement until its permit runs out; 0 with a perfect radio
    tick: int  # steps so far
    slots: int  # how many slots have been used


class Spec:
    """What a vehicle is. `model` writes it."""

    length: float  # m
    right: float  # its right side, left of the lane's centre, m
    left: float  # its left side, likewise, m
    accel: float  # m/s²
    dawdle: float  # by how much its driver may fall short of `accel` for no reason, m/s²
    sure_accel: float  # what it can do at any speed, m/s²
    decel: float  # m/s²
    emergency_decel: float  # m/s²
    reserve_decel: float  # the hardest braking that a backup may count on, m/s²
    max_speed: float  # m/s
    speed_factor: float  # its own speed limit, as a multiple of the lane's
    min_gap: float  # what its driver keeps to a standing leader, m
    equipped: bool  # it takes commands
    oncoming: bool  # it overtakes against the traffic, so it may have to stop at any time


class Route:
    """Where a vehicle is going. `model` writes it."""

    lane_start: float  # where its present lane begins, m
    dead_end: float  # where its last known lane ends, m
    lane_count: int  # its rows in `World.roads`
    came_from: int  # the number of the lane before the present one
    last_lane: int  # the number of its last known lane
    kerb_lane: int  # the number of the first lane of that lane's edge
    best_lane_offset: int  # lanes that it must move away from the kerb to get past the dead end
    admitted: bool  # it has orders at some junction
    in_company: bool  # other vehicles are admitted there too
    next_admission: float  # from where it must be admitted to the next junction, m
    next_release: float  # where its orders at the oldest junction end, m
    stop_line: float  # of that junction, m
    cleared: float  # where its rear leaves that junction, m
    unsupervised: float  # the stop line of the next junction that is not supervised, m
    rolls_until: float  # up to where a tram that is about to reverse must not stop, m
    throttle_limit: float  # a stop that no backup may pass, m
    crossing: float  # the stop line of the next junction at which pedestrians may cross, m
    no_waiting: bool  # its oldest junction is no place to wait: it cuts a corner, or trains cross
    stops_from: float  # from where a standstill counts for a stop sign there; -inf without one, m
    signal_line: float  # the next stop line with a light that its driver obeys, m
    signal_link: int  # the number of the first internal lane past that line
    last_wait: float  # the last line of its oldest junction at which it may have to wait, m
    next_line: float  # the stop line after that, m
    next_visit: float  # the stop line of the second junction to which it is admitted, m
    prospects: int  # its rows in `World.prospects`
    always_locked: bool  # in its lock zone, no lane change is safe without permission
    horizon: float  # how far ahead leaders matter, m
    lock_from: float  # from where a lane change needs permission, m
    lock_to: float  # up to where it does, m


class State:
    """Where a vehicle is, as an interval that holds the truth. `model` writes it."""

    active: bool  # the slot is in use
    fresh: bool  # it has not been measured yet
    front_low: float  # m
    front_high: float  # m
    speed_low: float  # m/s
    speed_high: float  # m/s
    last_speed: float  # `speed_low` a step ago, m/s
    surprise: int  # how it departed from what the last step assumed
    near_pedestrians: bool  # its row of `World.reach` is in use
    to_pedestrians: (
        float  # how far its body is from the nearest pedestrian who may be on the road, m
    )
    crawl_from: float  # from where it may touch a pedestrian who waits for it to get past, m
    crawling: bool  # it was that far in the last step
    way_at: float  # where it would get into the way of a pedestrian whom it could not clear, m
    pedestrians_at: float  # the stop line of a junction that a pedestrian would reach first, m


class Walk:
    """A pedestrian, and one strip of ground that it may walk next. `simulation` writes it.

    Flags are 0 or 1. Places are in the network's coordinates, in m.
    """

    x: float
    y: float
    angle: float  # its heading, in degrees clockwise from north
    moving: float
    waited: float  # how long it has stood with no light against it, s
    opens: float  # how soon the strip's light can let pedestrians on, s
    length: float  # m
    width: float  # m
    pace: float  # the most that it covers in a second, m
    on_the_kerb: float  # it is on a sidewalk or walking area
    strip_x: float  # the middle of the strip's near end
    strip_y: float
    strip_ux: float  # the direction in which it is walked
    strip_uy: float
    strip_length: float
    strip_width: float
    is_crossing: float  # or else the strip leads round a corner
    is_ruled: (
        float  # pedestrians look out for vehicles there, as they do not at an unregulated junction
    )
    is_mirrored: float  # it sees vehicles on the wrong side of the strip, as in left-hand traffic
    next_to_it: float  # the pedestrian is on the strip, or heading straight for it
    gives_way: float  # it has yet to step onto the strip, where vehicles have right of way
    leap: float  # how much of its way to the strip SUMO may skip, m
    is_shut: float  # a driver's claim keeps it off the strip for this step
    is_open: float  # it gives way there, but no driver has claimed the strip
    number: float  # the same for this pedestrian and strip in every snapshot
    awaited: float  # a vehicle in the junction waits for it. `model` writes this, and it lasts
    screened_until: float  # till when a vehicle may be on the strip behind it, s. Likewise


class Driver:
    """What a vehicle may do in the next step if it is left alone. `model` writes it."""

    wish: float  # the speed that the user asks for, or negative, m/s
    bounded_accel: bool  # the wish is subject to `accel`
    bounded_decel: bool  # the wish is subject to `decel`
    keeps_limit: bool  # it keeps to the speed limit
    follows: bool  # it keeps a safe distance to its leader
    steered: bool  # the user has asked it to move sideways
    blue_light: bool  # at the end of the wrong lane, SUMO would move it across into the junction
    lawful: bool  # nothing lets it ignore a light or a foe
    polite: bool  # its speed mode has it give way
    slowest: float  # its least next speed, m/s
    fastest: float  # its greatest next speed, m/s
    counted_on: bool  # the model counts on it to give way or to follow, so it must keep doing so
    keeps_going: bool  # `slowest` counts on it having nothing to brake for
    drives_on_to: float  # how far it is taken to go if it is unequipped, m
    free_to: float  # how far it can go before a vehicle that sticks out of the next lane, m
    claim: float  # how far ahead it will soon want the road, m
    sees_leaders: bool  # it has an order with each of its leaders
    doubted_until: float  # till when its car following is not relied on, s


class Backup:
    """The stored safe input: brake, or drive on to a stop at `goal`. `safety` writes it.

    Those behind a vehicle need to know how hard it brakes at most, and those ahead how hard at
    least. The names are those of Intel's ad-rss-lib.
    """

    goal: float  # -inf for braking, m
    cruise: float  # the top speed on the way there, m/s
    brake_min: float  # the braking that it can be counted on for as a follower, m/s²
    brake_max: float  # the braking to allow for when it leads; never below `Spec.decel`, m/s²
    speed: float  # the backup's next speed, m/s
    clears: (
        bool  # it gets past pedestrians before they come, so the vehicle is held to exactly that
    )


class Authority:
    """Over an imperfect radio, where a vehicle may come to rest. See `model/permits`."""

    heard: bool  # its last report has arrived
    likely_front: float  # for advice: the last report, carried forward, m
    likely_speed: float  # m/s
    likely_accel: float  # m/s²
    steady_front: float  # while unheard, `front_low` if it has braked no harder than `decel`, m
    steady_speed: float  # likewise `speed_low`, m/s
    soonest: float  # if it brakes at `emergencyDecel` now, m
    least: float  # if it makes full use of the permits that it has been sent, m
    most: float  # if its driver is free for a whole horizon, m
    short_of: float  # where it is to stop even if that is short of `least`. `safety` writes it, m
    bound: float  # under all permits, the one of this step included. Likewise, m
    was_bound: float  # the same a step ago, m


class OldBackup:
    """A backup from before the present trial. `safety` writes it."""

    slot: int
    goal: float  # m
    cruise: float  # m/s
    decel: float  # m/s²


class Node:
    """A vehicle in the graph of orders and in its schedule. `safety` writes it."""

    first_out: int  # the head of the list of orders in which it goes first
    first_in: int  # the head of the list of those in which it goes second
    start: float  # when it passes coordinate 0 in the schedule, at 1 m per unit of time
    saved_start: float  # `start` before the search under way
    parent: int  # the order by which that search last put it off
    moved: bool  # that search has put it off
    queued: bool  # that search has yet to look at those after it


class Bounds:
    """The next speeds that keep every order. `safety` writes it."""

    low: float  # m/s
    high: float  # m/s
    held_by: int  # the order for whose sake `high` is below the driver's fastest
    pushed_for: int  # the order for whose sake `low` is above the driver's slowest
    steady_for: int  # an order that emergency braking would break
    reason: int  # why `high` is lower than the orders need
    stop_at: float  # where safety needs it to stop, for another reason than an order, m
    stop_for: int  # that reason
    unsafe: bool  # its backup does not keep some order
    in_cycle: bool  # it waits in a cycle of orders
    action: int  # what it is told


class Waiting:
    """How a vehicle has been kept waiting. `model` writes it."""

    held: bool  # the last cap was below what its driver wanted
    held_for: float  # the sum of such steps, until it has run freely for a while, s
    last_held: float  # s
    last_commanded: float  # when an order last bounded its speed, s
    stood: float  # time since it last moved, s
    stood_at: float  # the furthest place at which it may have stood, m
    overdue: bool  # it has stood long enough to be sent to another lane
    refused_for: int  # the vehicle for whose sake it was last refused a lane change that it needs


class Request:
    """What advice asks of one vehicle. The shield grants as much of it as is safe."""

    stop_at: float  # where it is to stop, or inf, m
    stop_for: int  # the reason
    speed: float  # a cap on its next speed, or inf, m/s
    speed_for: int  # the reason
    order: int  # the order that the cap is for
    no_yield_until: float  # till when its driver is to stop giving way, s
    steady_until: float  # till when it is to drive as fast as its own car following lets it, s
    creep: bool  # it is to move on at a crawl, whatever its driver waits for


class Reservation:
    """A vehicle's planned time to cross a stop line. Advice proposes it."""

    time: float  # when it is to pass `line`, or inf, s
    line: float  # m
    speed: float  # at the line, m/s
    planned: bool  # it is paced to its time, which replaces right of way
    under_way: bool  # it is at that junction, so its driver neither yields nor brakes in fright
    pace: float  # the speed that gets it there on time, or inf, m/s


class Vehicle:
    spec: Spec
    route: Route
    state: State
    driver: Driver
    backup: Backup
    authority: Authority
    node: Node
    bounds: Bounds
    waiting: Waiting
    request: Request
    reservation: Reservation
    next_on_lane: int  # the next in the list that starts in `World.last_on_lane`


class Order:
    """`first` goes before `second`. Rows 2k and 2k + 1 are the two orders of one pair.

    `model` describes a pair. Only `safety` writes the flags that say which order stands.
    """

    first: int
    second: int
    area: int  # the conflict area; NONE for lane order, which has no opposite
    table: int  # where the hold line starts in `World.pool`; its lags come after it
    rows: int  # the hold line's length, in cells
    passage: int  # the number of the second's passage
    start: float  # of the hold line, on the first's coordinate, m
    shift: float  # from the hold line's limits to the second's coordinate, m
    end: float  # where the first is out of the second's way, m
    waits_at: float  # up to where right of way has the first wait for the second, m
    second_waits_at: float  # likewise for the second, from its stop line, m
    merges_at: (
        float  # where the second reaches the lane that they will share, from its stop line, m
    )
    gap: float  # what it keeps to the first from there on, beyond the hold line, m
    follows: bool  # past `end`, the second trails the first on a lane that they share
    trails: bool  # both come from the same lane
    spaced: bool  # they come from different roads, so the margin applies
    delay: int  # the second keeps off where the first was so many steps ago
    prospective: bool  # one of the two has yet to change to the lane in question
    fresh: bool  # neither order of the pair has been chosen yet
    live: bool  # this order stands
    loose: bool  # it is not part of the schedule
    next_out: int  # the next in the first's list
    next_in: int  # the next in the second's list
    kept_until: float  # till when it cannot be reversed, after a trade of places, s


class Change:
    """A change of an order or a backup. All up to a `last` one stand or fall together."""

    kind: int
    target: int  # the order's row, or the vehicle's slot
    value: float  # where the backup stops, m; or its braking, m/s²
    speed: float  # the first speed of a backup that clears pedestrians, m/s
    last: bool
    rescue: bool  # some order fails already, and the run is to make that less bad


class Ledger:
    """The count of orders, and what the present trial has changed. `safety` writes it."""

    pair_rows: int  # rows of `World.orders` that hold pairs; lane orders follow them
    rows: int  # all rows in use
    swaps: int  # entries of `World.swaps`
    backups: int  # entries of `World.old_backups`
    changes: int  # entries of `World.changes`
    kept_changes: int  # those of them that have been accepted
    lateness: float  # of all orders before a rescue, or -inf, s


class Road:
    """One of the lanes ahead of a vehicle. `model` writes it."""

    start: float  # from the start of the vehicle's present lane, m
    lane: int  # its number
    signed: bool  # its speed limit may change before the next step
    internal: bool  # it lies in a junction
    length: float  # m
    to_lower: float  # how far left the centre of lane number `lane - 1` is, if beside it; or inf, m
    to_higher: float  # likewise for `lane + 1`, m


class Prospect:
    """A passage that a vehicle has, or would have after a lane change. `model` writes it.

    Positions count from the start of the vehicle's present lane.
    """

    passage: int  # its number
    junction: int  # the number of its roster
    beside: bool  # it takes a lane change
    since: float  # from where that change can be made, m
    begins: float  # m
    line: float  # m
    length: float  # from the stop line to the exit lane, m; endless at a dead end
    ends: float  # m
    next_near: int  # the lane gate's list of the passages at a junction that are about to be used


class Outcome:
    """What a step has decided for one vehicle."""

    slot: int
    action: int
    speed: float  # m/s
    wanted: float  # the driver's fastest, m/s
    other: int  # the vehicle that forced the action
    area: int  # the conflict area that they share
    lane_rule: int
    not_yielding: bool  # it is to stop yielding
    reason: int  # why a proposal has tightened its speed
    unsafe: bool  # it moves, and no safe input is known for it
    stop_by: float  # over an imperfect radio, the end of its permit, m
