import random
import statistics
from itertools import pairwise

import pytest
from helpers import ROOT, net_of

from sumo_intersafe import IntersafeError
from sumo_intersafe.experiments.demand import USUAL_SPLIT, arrival_times, split_evenly
from sumo_intersafe.experiments.jobs import jobs_of
from sumo_intersafe.experiments.plans import read_plan
from sumo_intersafe.experiments.turns import find_turns
from sumo_intersafe.geometry.network import read_network

BASE = 'network = "crossroads"\nvolume = 600\n'


def jobs(folder, text):
    (folder / "plan.toml").write_text(text)
    return jobs_of(read_plan(folder / "plan.toml"))


@pytest.mark.parametrize("path", sorted((ROOT / "runs").glob("*.toml")), ids=lambda path: path.name)
def test_the_ready_plans_are_valid(path):
    assert len(jobs_of(read_plan(path))) > 1


def test_a_plan_is_the_product_of_its_lists(tmp_path):
    found = jobs(
        tmp_path, BASE + 'policy = ["fcfs", "actuated"]\nreckless = [0.5, 1]\nseed = [1, 2]'
    )
    points = [(job.point["policy"], job.point["reckless"]) for job in found]
    assert points == [("fcfs", 0.5)] * 2 + [("fcfs", 1)] * 2 + [("actuated", 0)] * 2


def test_a_run_keeps_the_id_that_the_first_release_gave_it(tmp_path):
    (job,) = jobs(tmp_path, 'network = "t_junction"\nvolume = 900\nseconds = 30\nwarm_up = 0')
    assert job.id == "e9a6f3b05b9d"


def test_a_plan_as_people_type_it_gives_the_same_runs(tmp_path):
    clean = BASE + 'policy = "allway_stop"\nequipped = 0.5\nfleet = {car = 0.9, bus = 0.1}'
    typed = BASE + 'Policy = "All-way stop"\nEQUIPPED = "0,5"\n[Fleet]\nBus = 10\nCar = 90'
    assert jobs(tmp_path, clean) == jobs(tmp_path, typed)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "seeds = [1]", "no key 'seeds'. Did you mean 'seed'"),
        (BASE + "reckless = [0, 2]", "reckless must be from 0 to 1"),
        (BASE + 'policy = "signal"', "policy: there is no 'signal'"),
        (BASE + "turn_split = {left = 0.5, right = 0.2}", "add up to 0.7"),
        (BASE + 'junction = "X"', "no junction 'X'"),
        (BASE + "seed = []", "empty list"),
        (BASE + "equipped = 0,5", "not valid TOML.*line 3"),
        (BASE + "format_version = 2", "format_version must be 1"),
        ('network = "lost.net.xml"\nvolume = 1', "lost.net.xml: No such file"),
        ('network = "corridor"\nvolume = 1\npolicy = "actuated"', "baselines need one junction"),
        ('network = ""\nvolume = 1', "network is empty"),
        (BASE + "pedestrians = 100", "need a junction with crossings"),
        (BASE + "replace_signals = true", "needs the policy coordinated"),
        ('network = "crossroads"', "give volume or counts"),
        (f'network = "x"\nvolume = {[*range(1, 400)]}\nseed = {[*range(400)]}', "over the limit"),
        ("seed = " + "[" * 5000, "nested deeper"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_mistake_is_named_before_anything_runs(tmp_path, text, message):
    with pytest.raises(IntersafeError, match=f"plan.toml: .*{message}"):
        jobs(tmp_path, text)


def test_arrivals_are_poisson_and_follow_the_peak():
    times = list(arrival_times(random.Random(1), 3600, 0, 9000, [1, 2]))
    early = [time for time in times if time < 4500]
    gaps = [after - before for before, after in pairwise(early)]
    assert (len(early), len(times)) == pytest.approx((3000, 9000), rel=0.05)
    assert statistics.stdev(gaps) == pytest.approx(statistics.mean(gaps), rel=0.08)


def test_turns_are_found_at_a_junction_and_across_a_roundabout():
    across = find_turns(read_network(net_of("roundabout")), None)
    assert {t.exit: t.direction for t in across if t.approach == "Ss"} == {
        "eE": "right", "nN": "straight", "wW": "left", "sS": "u_turn",
    }  # fmt: skip
    flows = split_evenly(find_turns(read_network(net_of("t_junction")), "C"), USUAL_SPLIT)
    assert [share for turn, share in flows.items() if turn.approach == "SC"] == [0.5, 0.5]
