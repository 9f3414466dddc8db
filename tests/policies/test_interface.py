"""A user's policy is followed where that is safe, and a malformed one is named."""

import math
import random

import pytest
from helpers import (
    add,
    add_crossing_pair,
    config_of,
    intersafe,
    play,
    reckless_traffic,
    write_flows,
)

from sumo_intersafe import IntersafeError, load_experiment, load_run
from sumo_intersafe.experiments.jobs import jobs_of
from sumo_intersafe.experiments.plans import read_plan
from sumo_intersafe.policies import Proposal


class Scripted:
    def __init__(self, propose):
        self.propose = propose


def entered(folder, propose, seconds=40):
    trace = play(
        lambda api: add_crossing_pair(api, position=80),
        seconds,
        policy=Scripted(propose),
        out=folder,
    )
    assert not trace.crashes and not trace.impossible
    return load_run(folder).entries.set_index("vehicle").time


@pytest.mark.parametrize("first", "ab")
def test_vehicles_cross_in_the_proposed_order(tmp_path, first):
    def propose(junction):
        return Proposal(order=sorted((v.id for v in junction.vehicles), key=first.__ne__))

    assert entered(tmp_path, propose).idxmin() == first
    assert load_run(tmp_path).summary["settings"]["policy"] == "Scripted"


def test_vehicles_cross_at_the_proposed_times(tmp_path):
    due = {"a": 21.0, "b": 16.0}
    times = entered(tmp_path, lambda j: Proposal(times={v.id: due[v.id] for v in j.vehicles}))
    assert times.to_dict() == pytest.approx(due, abs=0.4)


def test_a_proposed_speed_is_a_cap_that_is_reached_by_ordinary_braking():
    policy = Scripted(lambda junction: Proposal(speeds={v.id: 5 for v in junction.vehicles}))
    trace = play(lambda api: add(api, "a", "WC CE", 100), 12, policy=policy)
    assert trace.of("a")[-1] == 5 and trace.hardest == pytest.approx(4.5)
    assert {one.cause for _, one in trace.overrides} == {"policy"}


def test_a_policy_that_proposes_nothing_is_the_supervisor(tmp_path):
    options = "-r", write_flows(tmp_path, end=40)
    ours, empty = (
        play(reckless_traffic, 60, *options, policy=policy)
        for policy in ("supervisor", Scripted(lambda _: Proposal()))
    )
    assert ours.overrides and ours.speeds == empty.speeds


def test_what_a_policy_sees():
    seen = []
    play(add_crossing_pair, 0.2, policy=Scripted(lambda j: seen.append(j) or Proposal()))
    junction = seen[0]
    a, b = junction.vehicles
    assert (junction.id, junction.time) == ("C", 0.1)
    assert a[:9] == ("a", 80, 13.89, "WC_0>CE_0", "straight", 5, "DEFAULT_VEHTYPE", True, 0)
    assert junction.conflicts == {(a.movement, b.movement), (b.movement, a.movement)}
    assert junction.must_give_way(b, a) and not junction.must_give_way(a, b)
    assert a.earliest == pytest.approx(0.1 + 80 / 13.89)
    with pytest.raises(AttributeError):
        junction.vehicles = ()


@pytest.mark.parametrize(
    ("propose", "message"),
    [
        (lambda j: None, "it is None, not a Proposal"),
        (lambda j: Proposal(order="ab"), "order must be a sequence"),
        (lambda j: Proposal(order=["a", "a"]), "order has 'a' twice"),
        (lambda j: Proposal(order=j.vehicles), "order has Vehicle"),
        (lambda j: Proposal(times={"c": 1}), "times has 'c', which is not the id"),
        (lambda j: Proposal(times={"a": math.nan}), "times has nan for 'a'"),
        (lambda j: Proposal(speeds={"a": -1}), "not a number of at least 0"),
        (lambda j: Proposal(speeds=[3]), "speeds must be a mapping"),
        (lambda j: 1 / 0, r"ZeroDivisionError.* in .*test_interface.py, line"),
    ],
)
def test_a_malformed_proposal_names_the_policy(propose, message):
    with pytest.raises(IntersafeError, match=f"the policy Scripted, at junction C .*{message}"):
        play(add_crossing_pair, 1, policy=Scripted(propose))


@pytest.mark.parametrize("step", [0.1, 0.5])
def test_a_hostile_policy_causes_no_crash(tmp_path, step):
    draw = random.Random(1)

    def propose(junction):
        def some():
            return [v.id for v in draw.sample(junction.vehicles, len(junction.vehicles) // 2)]

        times = {name: junction.time + draw.choice([-1e9, 0, 3, math.inf]) for name in some()}
        return Proposal(some(), times, {name: draw.choice([0, 4, 1e9]) for name in some()})

    routes = write_flows(tmp_path, rate=0.04, end=40)
    trace = play(
        reckless_traffic, 70, "-r", routes, step=step, policy=Scripted(propose), audit=True
    )
    assert len(trace.overrides) > 500 and not trace.crashes and not trace.impossible


OWN = """
from sumo_intersafe.policies import Proposal

class Slow:
    def propose(self, junction):
        return Proposal(speeds={one.id: {speed} for one in junction.vehicles})
"""


def test_a_policy_runs_from_the_command_line_and_travels_with_a_plan(tmp_path):
    (source := tmp_path / "mine.py").write_text(OWN.replace("{speed}", "6"))
    words = config_of("t_junction"), "--seconds", 30, "--out", "run"
    assert "mine:Slow" in intersafe("run", *words, "--policy", "mine:Slow", cwd=tmp_path)
    error = intersafe(
        "run", *words, "--overwrite", "--policy", "mine:Fast", cwd=tmp_path, fails=True
    )
    assert (
        "the policy 'mine:Fast' cannot be loaded" in error and load_run(tmp_path / "run").complete
    )
    (plan := tmp_path / "plan.toml").write_text(
        'network = "t_junction"\nvolume = 600\npolicy = "mine:Slow"\nseconds = 40\nwarm_up = 0'
    )
    intersafe("experiment", plan, "--out", tmp_path / "out")
    (result,) = load_experiment(tmp_path / "out").itertuples()
    assert result.policy == "mine:Slow" and result.overrides > 0
    source.write_text(OWN.replace("{speed}", "7.5"))
    assert jobs_of(read_plan(plan))[0].id != result.run
