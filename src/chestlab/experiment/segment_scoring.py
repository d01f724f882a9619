"""A sweep that scores segmenters against annotations, with a child run for each job."""

import uuid
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from chestlab.errors import DISCLAIMER
from chestlab.evaluation.segmentation import Reference, SegmentScores, score_segmenter
from chestlab.experiment.assembly import component, scoring_of, seed_of
from chestlab.experiment.config import Config, Plan
from chestlab.experiment.job import Job
from chestlab.experiment.pace import Pace
from chestlab.experiment.provenance import code_tags
from chestlab.experiment.recording import open_child
from chestlab.experiment.segmenting import segmenter_of
from chestlab.experiment.slurm import launch_jobs
from chestlab.experiment.standings import failures_of, refuse_if_only_bad_input
from chestlab.experiment.workers import local_workers
from chestlab.files import digest, write_json, write_text
from chestlab.outputs import Outputs
from chestlab.reporting.segment_scores import segment_scores_text, training_data_warning
from chestlab.tables import to_csv
from chestlab.tracking import tags
from chestlab.tracking.runs import Run
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import finish, sweep_run

_GROUPS = ("dataset", "segmenter")
_NOTES = "chestlab.notes"


@store_errors()
def score_segments(planned: Plan, *, overwrite: bool = False) -> list[str]:
    """Run every job, print the scores, and return the names of the jobs that failed."""
    config = planned.first
    scoring_of(config)
    reference = Reference.of(component(config, "dataset"))
    if not planned.swept:
        segmenter_of(config["segmenter"])
    output, guard = None if config["output"] is None else Path(str(config["output"])), Outputs(overwrite)
    if output:
        output.mkdir(parents=True, exist_ok=True)
        guard.check(output / "ranking.csv", output / "metrics.json")
    name = f"{config['dataset']['name']}: segments" if "dataset" not in planned.swept else "segments"
    marks = code_tags() | {tags.COMMAND: planned.command}
    # Jobs are quick, so each command is a sweep of its own and none resumes another.
    with sweep_run(open_store(), name, kind="segments", key=uuid.uuid4().hex, tags=marks) as sweep:
        same_data = not any(key.partition(".")[0] == "dataset" for key in planned.swept)
        job = SegmentingJob(
            sweep=sweep,
            swept=tuple(planned.swept),
            shares_machine=planned.shares_machine,
            pace=Pace.of(planned),
            reference=reference if same_data else None,
        )
        launch_jobs(job, planned, [])
        return _conclude(sweep.refreshed(), output, guard)


@dataclass(frozen=True, kw_only=True)
class SegmentingJob(Job):
    reference: Reference | None

    named_by = ("segmenter",)

    def run(self, name: str, config: Config) -> float:
        with open_child(self.sweep, name, config, _GROUPS) as run:
            f1 = self._score(run, config).metrics["f1"]
        print(f"done     {name}: f1 {f1:.3f}", flush=True)
        return f1

    def _score(self, run: Run, config: Config) -> SegmentScores:
        segmenter, reference = (
            segmenter_of(config["segmenter"]),
            self.reference or Reference.of(component(config, "dataset")),
        )
        with local_workers(config, shared=self.shares_machine):
            scores = score_segmenter(
                segmenter,
                reference,
                bootstrap=scoring_of(config).bootstrap,
                seed=seed_of(config),
            )
        seen = [training_data_warning(scores.metrics)] if scores.metrics["n_trained_on"] else []
        marks = {
            tags.DATA: digest(config["dataset"]),
            tags.DESCRIPTION: "\n\n".join([DISCLAIMER, *seen, *reference.notes]),
            _NOTES: "\n".join(f"Note: {note}" for note in reference.notes),
        }
        run.log(metrics=scores.metrics, tags=marks)
        run.log_text("recordings.csv", to_csv(scores.by_recording))
        return scores


def _conclude(sweep: Run, output: Path | None, guard: Outputs) -> list[str]:
    if not (finished := [run for run in sweep.children() if run.status == "FINISHED"]):
        refuse_if_only_bad_input(sweep)

    ranked = sorted(finished, key=lambda run: (run.params["dataset"], -run.metrics["f1"], run.name))
    by_data = defaultdict(list)
    for run in ranked:
        by_data[run.tags[tags.DATA]].append(run)
    for runs in by_data.values():
        print(f"\n{segment_scores_text(runs[0].params['dataset'], {run.name: run.metrics for run in runs})}")
        if notes := runs[0].tags[_NOTES]:
            print(notes)
    if ranked:
        rows = [
            {"run": run.name, **{key: run.params[key] for key in _GROUPS}, **run.metrics} for run in ranked
        ]
        table = to_csv(pd.DataFrame(rows))
        sweep.log_text("ranking.csv", table)
        if output:
            with guard.replacing(output / "ranking.csv") as draft:
                write_text(draft, table)
            with guard.replacing(output / "metrics.json") as draft:
                write_json(draft, ranked[0].metrics)
            print(f"Every run's scores, and the first one's metrics.json, are in {output}.")
    print(f"\nSweep {sweep.id[:8]}: compare its runs with `chestlab ui`.\n{DISCLAIMER}")
    finish(sweep, complete=True, status="FINISHED" if ranked else "FAILED")
    return list(failures_of(sweep))
