"""Gathering a sweep from MLflow for its report."""

import json
from pathlib import Path

from chestlab.errors import InputError
from chestlab.experiment import artifacts
from chestlab.experiment.standings import failures_of, skipped_of, standings_of
from chestlab.files import write_text
from chestlab.outputs import Outputs
from chestlab.reporting.report import MARK, Report
from chestlab.tracking import tags
from chestlab.tracking.runs import Run
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import find_sweep


@store_errors()
def write_report(
    reference: str | None, out: Path | None, *, with_audio: bool = False, overwrite: bool = False
) -> Run:
    """Log a sweep's report on its parent run, and write it to ``out``."""
    sweep = find_sweep(open_store(create=False), reference)
    if not (standings := standings_of(sweep)):
        raise InputError(
            f"Sweep {sweep.id[:8]} has no finished run. Run it again: {sweep.tags[tags.COMMAND]}"
        )
    audit = standings[0].winner.read_text(artifacts.AUDIT)
    report = Report(
        comparisons=[standing.comparison for standing in standings],
        findings=None if audit is None else json.loads(audit)["findings"],
        left_out=[
            *skipped_of(sweep),
            *(f"{name}: failed: {error}" for name, error in failures_of(sweep).items()),
        ],
        command=sweep.tags[tags.COMMAND],
        origin={
            "sweep": sweep.id,
            "chestlab": sweep.tags[tags.VERSION],
            "git commit": sweep.tags.get(tags.COMMIT, ""),
            "data digest": standings[0].winner.tags[tags.DATA],
        },
    )
    if out is not None:
        with Outputs(overwrite or (out.is_file() and MARK.encode() in out.read_bytes())).replacing(
            out
        ) as draft:
            write_text(draft, report.html(with_audio=with_audio))
    sweep.log_text("report.html", report.html(with_audio=False))  # a store may be shared; audio stays here
    return sweep
