"""`gentle`, and the junction cases that score a policy."""

import pandas as pd
import pytest
from helpers import add, add_crossing_pair, intersafe, play, reckless_traffic, write_flows

from sumo_intersafe import load_run
from sumo_intersafe.experiments.ncap.cases import TESTS
from sumo_intersafe.experiments.ncap.driving import drive
from sumo_intersafe.settings import Settings


@pytest.mark.parametrize("comfort", [1.5, 2.5])
def test_it_slows_one_of_two_early_and_smoothly(tmp_path, comfort):
    options = {"policy": "gentle", "margin": 1, "comfort": comfort, "out": tmp_path}
    play(lambda api: add_crossing_pair(api, position=50), 25, **options)
    run = load_run(tmp_path)
    (episode,), (met,) = run.overrides.itertuples(), run.encounters.itertuples()
    assert (episode.vehicle, episode.other, episode.cause) == (
        met.vehicle_b,
        met.vehicle_a,
        "policy",
    )
    assert episode.peak_braking <= comfort + 1e-3 and episode.peak_jerk <= 10
    assert episode.time_to_conflict > 6 and 1 <= met.pet < 2 and met.severity == "slight"


def test_it_slows_the_one_that_takes_commands():
    for name in "ab":
        trace = play(
            lambda api: add_crossing_pair(api, position=50), 25, policy="gentle", equipped=[name]
        )
        assert {(n, one.cause) for n, one in trace.overrides} == {(name, "policy")}
        assert not trace.crashes and trace.hardest <= 2.501


@pytest.mark.parametrize(("lead", "mode"), [(50, 39), (0, 31)], ids=["far apart", "gives way"])
def test_it_leaves_alone_what_the_drivers_resolve(lead, mode):
    def scene(api):
        add(api, "a", "WC CE", 60 + lead)
        add(api, "b", "SC CN", 50, mode=mode)

    assert not play(scene, 30, policy="gentle").overrides


def test_it_removes_the_near_misses_of_reckless_traffic_too(tmp_path):
    options = "-r", write_flows(tmp_path, rate=0.05, end=120)
    for policy, margin in ("observe", 0), ("gentle", 1):
        play(reckless_traffic, 150, *options, policy=policy, margin=margin, out=tmp_path / policy)
    plain, gentle = (load_run(tmp_path / name) for name in ("observe", "gentle"))
    assert gentle.summary["serious_near_misses"] * 10 <= plain.summary["serious_near_misses"] > 9
    assert gentle.collisions.empty and gentle.overrides.peak_braking.quantile(0.9) <= 3


@pytest.mark.parametrize("test", TESTS, ids=lambda test: test.name)
def test_each_ncap_case_collides_unless_it_is_supervised(test):
    test = test._replace(ego_speeds=test.ego_speeds[::4], target_speeds=test.target_speeds[::4])
    assert set(drive(test, Settings("observe"), False).outcome) == {"collision"}
    assert set(drive(test, Settings(), False).outcome) == {"avoided"}


def test_the_ncap_command_prints_and_draws_its_grids(tmp_path):
    options = "--policy", "gentle", "--margin", 1, "--both-equipped", "--out", tmp_path
    said = intersafe("ncap", "--test", "ccftap", *options)
    assert "gentle avoided 9 of 9" in said and "no rating" in said
    results = pd.read_csv(tmp_path / "ncap.csv")
    assert results.peak_braking.max() <= 2.501 and results.peak_jerk.max() <= 10
    assert (tmp_path / "ncap.png").stat().st_size > 10_000
    assert "Did you mean 'CCFtap'" in intersafe("ncap", "--test", "CCFtop", fails=True)
