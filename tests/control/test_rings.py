"""Four one-way roads round a block, which those who come in from outside would fill."""

from helpers import add, built, net_of, note_stops, play, routes_file

CORNERS = {"A": (0, 0), "B": (60, 0), "C": (60, 60), "D": (0, 60)}
OUTSIDE = {"a": (-80, 0), "b": (60, -80), "c": (140, 60), "d": (0, 140)}
EXITS = {"e": (0, -80), "f": (140, 0), "g": (60, 140), "h": (-80, 60)}
RING = ["AB", "BC", "CD", "DA"]


def test_the_last_free_space_in_a_ring_stays_open(tmp_path):
    entries, exits = ["aA", "bB", "cC", "dD"], ["Ae", "Bf", "Cg", "Dh"]
    roads = dict.fromkeys(entries, 'priority="3"') | dict.fromkeys(RING + exits, 'priority="1"')
    net = built(tmp_path, CORNERS | OUTSIDE | EXITS, roads)
    flows = "".join(
        f'<flow id="{n}" number="14" period="2.5" departSpeed="max">'
        f'<route edges="{entries[n]} {" ".join((RING * 2)[n : n + 3])} {exits[n - 1]}"/></flow>'
        for n in range(4)
    )
    routes = routes_file(tmp_path, flows)
    plain, held = (
        play(lambda api: None, 280, "-r", routes, net=net, step=0.5, policy=policy)
        for policy in ("observe", "supervisor")
    )
    assert plain.arrived < 10
    assert held.arrived == 56 and not held.crashes
    assert "full ring" in {override.cause for _, override in held.overrides}


def test_a_driver_who_waits_for_a_blocked_exit_outside_a_ring_is_not_sent_in():
    corner = net_of("t_junction")

    def scene(api):
        add(api, "wreck", "CE", 5, speed=0, mode=31)
        api.vehicle.setSpeed("wreck", 0)
        add(api, "car", "WC CE", 20, mode=31)
        return lambda: roads.add(api.vehicle.getRoadID("car"))

    roads = set()
    play(scene, 260, step=1, net=corner)
    assert roads == {"", "WC"}


def test_a_driver_gets_in_where_another_stream_takes_each_space_on_the_exit(tmp_path):
    nodes = {"W": (-200, 0), "C": (0, 0), "S": (0, -100), "N": (0, 100), "E": (50, 0)}
    edges = {"WC": 'priority="2"', "CE": 'priority="2"', "SC": "", "CN": ""}
    net, roads = built(tmp_path, nodes, edges), set()
    stream = '<flow id="main" from="WC" to="CE" period="5"><stop edge="CE" duration="9"/></flow>'

    def scene(api):
        api.vehicletype.copy("DEFAULT_VEHTYPE", "long")
        api.vehicletype.setLength("long", 12)
        add(api, "late", "SC CE", 0, speed=0, mode=31, kind="long")
        api.vehicle.setStop("late", "SC", 20, duration=70)
        return lambda: roads.update(
            api.vehicle.getRoadID(name) for name in api.vehicle.getIDList() if name == "late"
        )

    options = "-r", routes_file(tmp_path, stream), "--time-to-teleport", -1
    play(scene, 380, *options, net=net, step=1, policy="observe")
    assert roads == {"SC"}
    assert not play(scene, 380, *options, net=net, step=1).crashes
    assert "CE" in roads


def test_one_whose_tail_holds_others_up_is_not_eased_on_at_a_red_light(tmp_path):
    nodes = {"W": (-100, 0), "C": (0, 0), "L": (16, 0, "traffic_light"), "E": (100, 0)}
    nodes |= {"S": (0, -100), "N": (0, 100)}
    net = built(tmp_path, nodes, dict.fromkeys(["WC", "CL", "LE", "SC", "CN"], ""))

    def scene(api):
        api.vehicletype.copy("DEFAULT_VEHTYPE", "long")
        api.vehicletype.setLength("long", 18)
        add(api, "long", "WC CL LE", 80, speed=0, mode=31, kind="long")
        add(api, "car", "SC CN", 0, speed=0)
        api.trafficlight.setRedYellowGreenState("L", "r")

    trace = play(scene, 260, net=net, step=1)
    assert "full ring" not in {override.cause for _, override in trace.overrides}
    assert max(trace.of("long")[30:] + trace.of("car")[30:]) < 0.01


def test_nobody_stands_in_a_junction_that_another_full_road_must_cross(tmp_path):
    nodes = {"W": (-100, 0), "C": (0, 0), "E": (40, 0, "traffic_light"), "F": (140, 0)}
    nodes |= {"S": (0, -40), "N": (0, 100)}
    major = dict.fromkeys(["WC", "CE", "EF"], 'priority="2"')
    net, stands_on = built(tmp_path, nodes, major | {"SC": "", "CN": ""}), set()
    flows = "".join(
        f'<flow id="{route[0]}" type="pushy" number="8" period="2" departSpeed="max">'
        f'<route edges="{route}"/>{stop}</flow>'
        for route, stop in [("WC CE EF", ""), ("SC CN", '<stop edge="SC" duration="40"/>')]
    )
    routes = routes_file(tmp_path, f'<vType id="pushy" jmIgnoreKeepClearTime="0"/>{flows}')

    def scene(api):
        api.trafficlight.setRedYellowGreenState("E", "r")
        return note_stops(api, stands_on)

    for policy, is_blocked in ("observe", True), ("supervisor", False):
        stands_on.clear()
        play(scene, 38, "-r", routes, net=net, step=0.5, policy=policy)
        assert any(road.startswith(":C") for road in stands_on) == is_blocked
