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
