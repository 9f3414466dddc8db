"""Small scenes in which a vehicle would otherwise wait for good, or across a junction."""

from helpers import add, built, note_stops, play

NODES = {"W": (-100, 0), "C": (0, 0), "N": (0, 100), "S": (0, -100), "E": (100, 0)}


def test_a_long_vehicle_waits_at_its_line_while_it_would_swing_over_a_car_on_an_exit(tmp_path):
    net = built(tmp_path, NODES, dict.fromkeys(["WC", "CW", "CN", "NC", "CE", "EC"], ""))
    stands_on = set()

    def scene(api):
        api.vehicletype.copy("DEFAULT_VEHTYPE", "long")
        api.vehicletype.setLength("long", 16)
        add(api, "long", "WC CN", 17, speed=5, mode=31, kind="long")
        api.vehicle.setSpeed("long", 5)
        add(api, "car", "EC CW", 90, speed=3, mode=31)
        api.vehicle.setStop("car", "CW", 3, duration=20)
        return note_stops(api, stands_on, below=0.1)

    trace = play(scene, 60, net=net)
    assert stands_on == {"WC", "CW"} and trace.arrived == 2 and not trace.crashes


def test_of_two_who_must_swap_lanes_one_waits_even_if_it_stops_close_behind(tmp_path):
    net = built(tmp_path, NODES, {"WC": 'numLanes="2"', "CN": "", "CS": ""})
    places = []

    def scene(api):
        end = api.lane.getLength("WC_0")
        add(api, "ahead", "WC CN", end - 0.1, speed=0)
        add(api, "behind", "WC CS", end - 6.2, speed=0, lane=1)
        api.vehicle.setSpeed("behind", 8)
        cars = api.vehicle
        return lambda: places.extend(
            cars.getLanePosition(n) - end for n in cars.getIDList() if n == "behind"
        )

    trace = play(scene, 70, net=net)
    assert max(places[:150]) < -5 and trace.arrived == 2 and not trace.crashes
