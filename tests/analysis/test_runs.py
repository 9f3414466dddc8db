import pytest

from sumo_intersafe import IntersafeError, Thresholds, compare_runs, load_run
from sumo_intersafe.analysis.figures import new_axes


@pytest.fixture
def run(runs):
    return load_run(runs / "supervised")


def test_summaries_add_up(run):
    for table in run.by_junction(), run.by_movement_pair(), run.by_time(40):
        assert table.encounters.sum() == len(run.encounters)
        assert table.near_misses.sum() == run.summary["near_misses"]
        assert table.least_pet.min() == run.encounters.pet.min()
    assert run.by_time(40).index.tolist() == [0, 40, 80, 120]
    assert run.by_junction().loc["C", "overrides"] == len(run.overrides)


def test_thresholds_can_be_changed_after_the_run(run):
    found = run.encounters
    assert run.with_thresholds("ssm").encounters.equals(found)
    assert (
        run.with_thresholds("ssam").summary["near_misses"]
        == ((found.ttc < 1.5) & (found.pet < 5)).sum()
    )
    strict = load_run(run.folder, Thresholds(ttc=None, drac=None, pet=1))
    assert strict.encounters.near_miss.equals((found.pet < 1) & (found.kind == "crossing"))
    with pytest.raises(IntersafeError, match="only up to"):
        run.with_thresholds(Thresholds(pet=8))


def test_comparison(run, runs):
    table = compare_runs({"plain": runs / "plain", "supervised": run})
    assert table.collisions.plain > table.collisions.supervised == 0
    assert table.overrides.supervised > table.overrides.plain == 0


def test_plots_draw_on_the_given_axes(run):
    ax = new_axes()
    assert run.plot_distribution("pet", ax) is ax
    assert sum(bar.get_height() for bar in ax.patches) == (run.encounters.pet <= 5).sum()
    assert sum(bar.get_height() for bar in run.plot_overrides(new_axes()).patches) == len(
        run.overrides
    )
    assert run.plot_junction("C", new_axes()).get_title() == "Junction C"
    assert len(run.plot_time_space(run.clips.encounter[0], new_axes()).collections) >= 2


def test_rates_are_per_thousand_entering_vehicles(run):
    row, moves = run.by_junction().loc["C"], run.by_movement()
    assert row.entering == moves.entering.sum() == run.summary["crossings"]
    assert row.serious_rate == pytest.approx(
        1000 * run.summary["serious_near_misses"] / row.entering
    )
    assert row.serious_rate_low < row.serious_rate < row.serious_rate_high
    assert row.serious_crossing == run.summary["serious_by_kind"]["crossing"] > 0


def test_runs_are_compared_from_a_list_too(run, runs):
    assert compare_runs([runs / "plain", run]).index.tolist() == ["plain", "supervised"]


def test_the_closest_encounters_have_clips(run):
    for measure in "ttc", "pet":
        assert set(run.encounters.nsmallest(5, measure).encounter) <= set(run.clips.encounter)
