"""The baselines `warn` and `aeb`, and the study that compares them with the supervisor."""

from functools import partial

import pytest
from helpers import add, add_crossing_pair, intersafe, play

from sumo_intersafe import estimate_benefit, load_run


def assisted(folder, scene=add_crossing_pair, **settings):
    trace = play(scene, 20, equipped=["b"], out=folder, overwrite=True, **settings)
    assert not trace.impossible
    return trace, load_run(folder)


@pytest.mark.parametrize(("ttc", "avoids"), [(1.2, True), (0.4, False)])
def test_aeb_brakes_at_its_threshold(tmp_path, ttc, avoids):
    _, run = assisted(tmp_path, policy="aeb", aeb_ttc=ttc)
    (episode,) = run.overrides.itertuples()
    assert (episode.vehicle, episode.action, episode.cause, episode.other) == (
        "b",
        "brake",
        "aeb",
        "a",
    )
    assert episode.time_to_conflict == pytest.approx(ttc, abs=0.11) and episode.peak_braking == 8.5
    assert run.collisions.empty == avoids


def test_a_warned_driver_brakes_after_its_reaction_time(tmp_path):
    _, run = assisted(tmp_path, policy="warn")
    warning, braking = run.overrides.itertuples()
    assert (warning.action, braking.action, braking.cause) == ("warn", "brake", "warning")
    assert braking.time - warning.time == pytest.approx(0.7, abs=0.11) and run.collisions.empty


def test_both_need_a_line_of_sight(tmp_path):
    def scene(api):
        add_crossing_pair(api, lead=0)
        api.vehicletype.copy("DEFAULT_VEHTYPE", "long")
        api.vehicletype.setLength("long", 60)
        add(api, "wall", "SC CW", 239.5, speed=0, lane=1, kind="long")
        api.vehicle.setSpeed("wall", 0)

    seen, hidden = (assisted(tmp_path, one, policy="warn")[1] for one in (add_crossing_pair, scene))
    assert hidden.overrides.time.min() > seen.overrides.time.min() + 1 and len(hidden.collisions)


@pytest.mark.parametrize(("lead", "needless"), [(0, False), (-30, True)])
def test_an_override_is_needless_if_the_plain_run_got_through_safely(tmp_path, lead, needless):
    scene = partial(add_crossing_pair, lead=lead)
    plain = assisted(tmp_path / "plain", scene, policy="observe")[1]
    run = assisted(tmp_path / "run", scene, margin=3)[1]
    assert (
        len(run.overrides) and len(run.needless_overrides(plain)) == len(run.overrides) * needless
    )


def test_a_study_gives_factors_and_crashes_a_year_only_from_a_record(tmp_path):
    (plan := tmp_path / "plan.toml").write_text(
        'network = "crossroads"\nvolume = 2400\nerrors = { overlook = 1 }\nseconds = 240\n'
        'warm_up = 0\npolicy = ["observe", "supervisor"]\ncrash_record = { C = 4 }'
    )
    intersafe("experiment", plan, "--out", out := tmp_path / "out")
    rows = estimate_benefit(out).set_index(["crash_type", "junction"])
    whole = rows.loc["all", "all"]
    assert whole.crashes_plain > 0 == whole.cmf == whole.cmf_low < whole.cmf_high
    assert rows.drop("all").crashes_plain.sum() == whole.crashes_plain
    assert whole.needless < whole.interventions
    assert rows.prevented_a_year.dropna().to_dict() == {("all", "C"): 4}
    assert "prevented a year" in (out / "report.html").read_text()
    assert "prevented_a_year" not in estimate_benefit(out, {})
