from pathlib import Path
from sumo_intersafe.simulation.link import link_to
from sumo_intersafe.simulation.pilot import Pilot
from sumo_intersafe.settings import Settings
from sumo_intersafe.geometry.network import read_network


class S:
    def __init__(s, b, **k):
        s.link = link_to(b)
        st = Settings(**k)
        n = read_network(Path(b.simulation.getOption("net-file")))
        s._pilot = Pilot(s.link, n, n.select(None), st)
        s.link.listen(s)
        s.closed = False

    def before_step(s):
        s._decision = s._pilot.step(s.link.get("getTime"))

    def after_step(s):
        pass

    def before_reload(s):
        pass

    def user_command(s, *a):
        s._pilot.user_command(*a)

    def close(s):
        if not s.closed:
            s.closed = True
            s.link.detach()


attach = S
