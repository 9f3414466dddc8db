"""A junction with crossings, and someone to walk over them."""

from helpers import built


def corner(folder, junction="priority", *options, lanes=1):
    """One lane each way, so that a right turn cuts the place where people wait."""
    arms = {"C": (0, 0, junction), "W": (-100, 0), "E": (100, 0), "S": (0, -100), "N": (0, 100)}
    roads = {
        road: f'numLanes="{lanes}" priority="{1 + (arm in "WE")}"'
        for arm in "WESN"
        for road in (f"{arm}C", f"C{arm}")
    }
    return built(folder, arms, roads, "--sidewalks.guess", "--crossings.guess", *options)


def walker(start, end, position):
    def scene(api):
        api.person.add("walker", start, position)
        api.person.appendWalkingStage("walker", [start, end], 50)

    return scene
