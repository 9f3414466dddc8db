import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
from distributed import Client, LocalCluster
from helpers import COMMAND, CROSSROADS, DATA, intersafe

from sumo_intersafe import IntersafeError, compare_policies, load_experiment, load_run

PLAN = """
network = "own net.net.xml"
volume = 2000
policy = ["supervisor", "actuated"]
reckless = 1
seed = [1, 2]
seconds = 60
warm_up = 20
"""


def write_plan(folder, text=PLAN):
    shutil.copy(CROSSROADS, folder / "own net.net.xml")
    (folder / "plan.toml").write_text(text)
    return folder / "plan.toml"


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None
        time.sleep(0.05)


@pytest.fixture(scope="module")
def local(tmp_path_factory, runs):
    folder = tmp_path_factory.mktemp("sweep")
    intersafe("experiment", write_plan(folder), "--out", folder / "out")
    return folder / "out"


def test_policies_meet_the_same_arrivals(local):
    table = load_experiment(local)
    assert table.status.tolist() == ["ok"] * 4
    assert table.collisions[table.policy == "supervisor"].sum() == 0
    assert (table.override_rate > 0).tolist() == [True, True, False, False]
    trips = [load_run(local / "runs" / run).trips for run in table.run]
    due = [dict(zip(t.vehicle, t.due, strict=True)) for t in trips]
    assert due[0] == pytest.approx(due[2], abs=0.11) and due[0] != due[1]
    assert table.trips[0] == (trips[0].due >= 20).sum()
    assert "Against supervisor" in (local / "report.html").read_text()


def test_resumes_after_an_interruption_and_notices_changed_input(local, tmp_path):
    command = ["experiment", write_plan(tmp_path), "--out", tmp_path / "out"]
    with subprocess.Popen(
        [*COMMAND, *command, "--jobs", "1"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        wait_for(lambda: list(tmp_path.glob("out/results/*.json")), process)
        process.send_signal(signal.SIGINT)
        assert b"3 runs to go. To resume, run the same command" in process.stderr.read()
    (finished,) = tmp_path.glob("out/results/*.json")
    written = finished.stat().st_mtime_ns
    assert load_experiment(tmp_path / "out").status.tolist() == ["ok", *["pending"] * 3]
    assert "4 runs, 1 finished" in intersafe(*command)
    assert finished.stat().st_mtime_ns == written
    assert load_experiment(tmp_path / "out").equals(load_experiment(local))
    write_plan(tmp_path, PLAN.replace("[1, 2]", "1").replace(', "actuated"', ""))
    net = tmp_path / "own net.net.xml"
    net.write_text(net.read_text().replace("13.89", "11.00"))
    output = intersafe(*command)
    assert "has changed: 4 earlier runs" in output and "1 run, 0 finished" in output
    assert finished.exists()


def test_a_failed_run_is_recorded_and_the_rest_go_on(tmp_path, runs):
    (tmp_path / "r.xml").write_text(
        '<routes><trip id="t" depart="5" from="WC" to="nowhere"/></routes>'
    )
    (tmp_path / "bad.sumocfg").write_text('<c><n value="own net.net.xml"/><r value="r.xml"/></c>')
    plan = write_plan(tmp_path, 'scenario = ["bad.sumocfg", "t_junction"]\nscale = 2\nseconds = 60')
    assert "1 run failed" in intersafe("experiment", plan, "--out", tmp_path / "out", fails=True)
    table = load_experiment(tmp_path / "out")
    assert table.status.tolist() == ["failed", "ok"] and "nowhere" in table.reason[0]
    assert table.trips[1] == pytest.approx(2 * 1200 / 60, rel=0.35)


def test_a_run_that_hangs_is_ended(tmp_path):
    plan = write_plan(tmp_path, 'network = "crossroads"\nvolume = 900\nseconds = 1e5\ntimeout = 1')
    intersafe("experiment", plan, "--out", tmp_path / "out", fails=True)
    assert load_experiment(tmp_path / "out").status.tolist() == ["timeout"]


def test_a_cluster_that_loses_a_worker_gives_the_local_results(local, tmp_path):
    """The plan's files are gone by the time that the workers start."""
    with ExitStack() as stack:
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
        cluster = stack.enter_context(LocalCluster(n_workers=0, **options))
        client, address = stack.enter_context(Client(cluster)), cluster.scheduler_address

        def start(*command):
            process = stack.enter_context(
                subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        sweep = start(
            *COMMAND, "experiment", write_plan(tmp_path), "--out", "out", "--cluster", address
        )
        wait_for(lambda: cluster.scheduler.tasks, sweep)
        (tmp_path / "own net.net.xml").unlink()
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        worker += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--nthreads", "1"]
        doomed = start(*worker)
        wait_for(lambda: any(client.call_stack().values()), sweep)
        start(*worker)
        client.wait_for_workers(2, timeout=60)
        doomed.kill()
        assert sweep.wait(200) == 0
    assert load_experiment(tmp_path / "out").equals(load_experiment(local))


@contextmanager
def loopback_cluster(workers):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client, cluster.scheduler_address


def test_a_worker_with_another_version_is_refused(tmp_path):
    with loopback_cluster(1) as (client, address):
        client.run(lambda: setattr(__import__("sumo_intersafe"), "__version__", "0.0.9"))
        words = "experiment", write_plan(tmp_path), "--out", tmp_path / "out", "--cluster", address
        assert "has version 0.0.9" in intersafe(*words, fails=True)


def test_a_cluster_says_that_it_has_no_worker_and_stops_when_the_client_leaves(tmp_path):
    def simulations():
        return len(__import__("psutil").Process().children())

    plan = write_plan(tmp_path, 'network = "crossroads"\nvolume = 900\nseconds = 1e5')
    with loopback_cluster(0) as (client, address):
        command = [*COMMAND, "experiment", plan, "--out", tmp_path / "out", "--cluster", address]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as sweep:
            try:
                assert any("has no worker" in line for line in sweep.stdout)
                client.cluster.scale(1)
                wait_for(lambda: any(client.run(simulations).values()), sweep)
            finally:
                sweep.kill()
        deadline = time.monotonic() + 30
        while any(client.run(simulations).values()):
            assert time.monotonic() < deadline
            time.sleep(0.2)


def test_a_version_1_experiment_opens():
    table = load_experiment(DATA / "experiment-v1")
    assert table[["policy", "status"]].values.tolist() == [["supervisor", "ok"], ["actuated", "ok"]]
    assert table.margin.tolist() == [0, 0] and table.serious_near_misses.isna().all()


def test_a_version_2_experiment_opens():
    table = load_experiment(DATA / "experiment-v2")
    assert table.margin.tolist() == [1, 0] and table.serious_near_misses.notna().all()


def test_policies_are_compared_seed_by_seed(local):
    table = load_experiment(local)
    row = compare_policies(local, "actuated").set_index("metric").loc["mean_delay"]
    differences = table.mean_delay[:2].to_numpy() - table.mean_delay[2:].to_numpy()
    assert (row.policy, row.seeds, row.difference) == (
        "supervisor",
        2,
        pytest.approx(differences.mean()),
    )
    assert row.difference_low < row.difference < row.difference_high
    assert row.ratio_low < row.ratio == pytest.approx(row.after / row.before)


def test_an_experiment_is_judged_anew_and_links_to_its_runs(local):
    assert (
        load_experiment(local, "ssam").near_misses.sum() < load_experiment(local).near_misses.sum()
    )
    assert f'href="runs/{load_experiment(local).run[0]}/"' in (local / "report.html").read_text()


def test_a_plan_asks_for_people_and_sweeps_the_margin(tmp_path, runs):
    text = 'network = "crosswalks"\nvolume = 700\npedestrians = 900\nmargin = [0, 1]\nseconds = 90'
    intersafe("experiment", write_plan(tmp_path, text), "--out", tmp_path / "out")
    table = load_experiment(tmp_path / "out")
    assert table.margin.tolist() == [0, 1] and table.people_struck.sum() == 0
    assert "pedestrian" in set(load_run(tmp_path / "out" / "runs" / table.run[0]).encounters.kind)


def test_any_setting_can_be_the_baseline_and_junctions_get_a_table(tmp_path):
    (plan := tmp_path / "plan.toml").write_text(
        'network = "crossroads"\nvolume = 3000\nequipped = [1, 0]\nreckless = 1\nseconds = 60\n'
        "warm_up = 0\nbaseline = { equipped = 0 }"
    )
    intersafe("experiment", plan, "--out", out := tmp_path / "out")
    page, runs = (out / "report.html").read_text(), load_experiment(out)
    assert "Against equipped 0" in page and "By junction" in page
    for baseline in {"equipped": 0}, "equipped=0":
        crashes = compare_policies(out, baseline).set_index("metric").loc["collisions"]
        assert crashes.before > 0 == crashes.after and crashes.equipped == 1
    with pytest.raises(IntersafeError, match=r"no other run .* baseline=\{'equipped'"):
        compare_policies(out, "supervisor")
    junctions = load_experiment(out, by_junction=True)
    assert junctions.junction.tolist() == ["C", "C"]
    assert junctions.serious_near_misses.tolist() == runs.serious_near_misses.tolist()


def test_an_experiment_in_which_nobody_reaches_a_junction_has_a_report(tmp_path):
    (plan := tmp_path / "plan.toml").write_text(
        'network = "t_junction"\nvolume = 900\npolicy = ["observe", "gentle"]\nerrors = 0.5\n'
        "seconds = 4\nwarm_up = 0"
    )
    intersafe("experiment", plan, "--out", out := tmp_path / "out")
    assert load_experiment(out, by_junction=True).empty
    assert "Means over seeds, at" not in (out / "report.html").read_text()
