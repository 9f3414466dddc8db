"""An experiment's folder. A run counts as finished once its result is written, which comes last."""

from collections.abc import Sequence
from pathlib import Path

from sumo_intersafe import __version__
from sumo_intersafe.analysis.sweeps import (
    FORMAT_VERSION,
    MANIFEST,
    read_manifest,
    read_result,
    result_file,
)
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.executors import Outcome
from sumo_intersafe.experiments.jobs import Job
from sumo_intersafe.experiments.plans import Plan
from sumo_intersafe.recording.folder import SUMMARY
from sumo_intersafe.writing import Claim, write_json, writing


class Sweep:
    def __init__(self, folder: Path, jobs: Sequence[Job], plan: Plan | None = None) -> None:
        if (folder / SUMMARY).exists():
            raise IntersafeError(f"{folder}: holds a run; choose another folder for the experiment")
        self.folder, self.jobs, self._claim = folder, jobs, Claim(folder)
        runs = {job.id: job.point for job in jobs}
        before = read_manifest(folder) if (folder / MANIFEST).exists() else {"runs": {}}
        self.dropped = len(before["runs"].keys() - runs.keys())
        """How many runs of the last plan this one lacks."""
        earlier = before.get("earlier_runs", {}) | before["runs"]
        write_json(folder / MANIFEST, {
            "format_version": FORMAT_VERSION, "sumo_intersafe": __version__, "runs": runs,
            "earlier_runs": {run: point for run, point in earlier.items() if run not in runs},
            "baseline": plan and plan.baseline, "crash_record": plan.crash_record if plan else {},
        })  # fmt: skip

    def close(self) -> None:
        self._claim.close()

    def unfinished(self) -> list[Job]:
        return [job for job in self.jobs if read_result(self.folder, job.id)["status"] != "ok"]

    def store(self, job: Job, outcome: Outcome) -> None:
        target = self.folder / "runs" / job.id
        with writing(target):
            for name, data in outcome.files.items():
                target.mkdir(parents=True, exist_ok=True)
                (target / Path(name).name).write_bytes(data)
        result = {"status": outcome.status, "reason": outcome.reason, **outcome.results}
        write_json(result_file(self.folder, job.id), result)
