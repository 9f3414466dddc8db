"""Random states for the paper's theorems."""

from hypothesis import strategies as st

from sumo_intersafe.verification import QuadraticDrag, Vehicle


def tenths(low, high):
    return st.integers(round(low * 10), round(high * 10)).map(lambda n: n / 10)


@st.composite
def dynamics(draw):
    low = draw(tenths(2, 8))
    return QuadraticDrag(
        min_speed=low,
        max_speed=low + draw(tenths(0.5, 6)),
        min_input=draw(tenths(-4, -0.5)),
        max_input=draw(tenths(0.5, 3)),
        input_gain=draw(tenths(0.5, 1.5)),
        drag=draw(st.sampled_from([-0.02, -0.005, 0.0, 0.005])),
    )


@st.composite
def vehicles(draw, name="1", furthest=24):
    """Areas may overlap along the path, and the vehicle may be inside them."""
    limits, start, areas = draw(dynamics()), 20.0, {}
    for area in draw(st.permutations("ABC"))[: draw(st.integers(1, 3))]:
        areas[area] = (start, start + draw(tenths(2, 7)))
        start += draw(tenths(0, 7))
    speed = limits.min_speed + (limits.max_speed - limits.min_speed) * draw(tenths(0, 0.9))
    return Vehicle(name, draw(tenths(0, furthest)), speed, limits, areas)


@st.composite
def states(draw, most=4, furthest=24):
    return [draw(vehicles(str(n), furthest)) for n in range(draw(st.integers(2, most)))]
