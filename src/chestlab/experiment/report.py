"""Gathering a sweep from MLflow for its report."""

import json
import tempfile
from pathlib import Path

from chestlab.errors import InputError
from chestlab.experiment import artifacts
from chestlab.experiment.standings import contests_of, failures_of, skipped_of
from chestlab.files import write_text
from chestlab.reporting.report import Report
from chestlab.tracking import tags
from chestlab.tracking.runs import Run
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import find_sweep


@store_errors()
def write_report(reference: str | None, out: Path, *, with_audio: bool = False) -> Run:
    sweep = find_sweep(open_store(create=False), reference)
    if not (contests := contests_of(sweep)):
        raise InputError(
            f"Sweep {sweep.id[:8]} has no finished run. Run it again: {sweep.tags[tags.COMMAND]}"
        )
    with tempfile.TemporaryDirectory() as temporary:
        audit = json.loads(contests[0].winner.download(artifacts.AUDIT, Path(temporary)).read_bytes())
    report = Report(
        summaries=[contest.summary for contest in contests],
        findings=audit["findings"],
        left_out=[
            *skipped_of(sweep),
            *(f"{name}: failed: {error}" for name, error in failures_of(sweep).items()),
        ],
        command=sweep.tags[tags.COMMAND],
        origin={
            "sweep": sweep.id,
            "chestlab": sweep.tags[tags.VERSION],
            "git commit": sweep.tags.get(tags.COMMIT, ""),
            "data digest": contests[0].winner.tags[tags.DATA],
        },
    )
    write_text(out, report.html(with_audio=with_audio))
    sweep.log_text("report.html", report.html(with_audio=False))  # a store may be shared; audio stays here
    return sweep
