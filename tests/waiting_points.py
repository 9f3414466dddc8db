"""A crossroads of one lane each way, with a waiting point that can be misplaced."""

from helpers import built, routes_file

NODES = {"W": (-200, 0), "C": (0, 0), "N": (0, 200), "S": (0, -200), "E": (200, 0)}
ROADS = {
    road: f'speed="13.89" priority="{1 + (arm in "WE")}"'
    for arm in "WENS"
    for road in (f"{arm}C", f"C{arm}")
}


def with_waiting_point(folder, metres):
    """A crossroads on which left-turners from the west wait so far into the junction."""
    (folder / "c.xml").write_text(
        f'<connections><connection from="WC" to="CN" fromLane="0" toLane="0" contPos="{metres}"/>'
        "</connections>"
    )
    return built(folder, NODES, ROADS, "-x", folder / "c.xml")


def turner_and_oncoming(folder, width, depart=1.5):
    return routes_file(
        folder,
        f'<vType id="oncoming" width="{width}" sigma="0"/>'
        '<flow id="o" type="oncoming" from="EC" to="CW" number="10" period="2" departSpeed="max"/>'
        f'<trip id="turner" from="WC" to="CN" depart="{depart}" departSpeed="max"/>',
    )
