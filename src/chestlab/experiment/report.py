"""Gathering a sweep from MLflow for its report."""

import json
from pathlib import Path

from chestlab.errors import InputError
from chestlab.experiment import artifacts
from chestlab.experiment.standings import failures_of, skipped_of, standings_of
from chestlab.experiment.tries import history_of
from chestlab.files import write_text
from chestlab.outputs import Outputs
from chestlab.reporting.report.content import Report
from chestlab.reporting.report.export import export
from chestlab.reporting.report.page import MARK, Page
from chestlab.reporting.report.statements import Statements
from chestlab.tracking import tags
from chestlab.tracking.runs import Run
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import find_sweep


@store_errors()
def write_report(
    reference: str | None,
    out: Path | None,
    *,
    with_audio: bool = False,
    overwrite: bool = False,
    study: Path | None = None,
    folder: Path | None = None,
) -> Run:
    """Log a sweep's report on its parent run, write it to ``out``, and export it to ``folder``."""
    statements = Statements.read(study) if study else Statements()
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
        history=history_of(sweep.store, standings[0].comparison.winner.study),
        statements=statements,
    )
    page = Page(report)
    if folder is not None:
        export(report, folder, Outputs(overwrite))
    if out is not None:
        is_report = out.is_file() and MARK.encode() in out.read_bytes()
        with Outputs(overwrite or is_report).replacing(out) as draft:
            write_text(draft, page.html(with_audio=with_audio))
    sweep.log_text("report.html", page.html(with_audio=False))  # a store may be shared; audio stays here
    return sweep
