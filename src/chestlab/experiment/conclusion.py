"""Ending a sweep: rank its runs, register the best and write the output."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from chestlab.errors import DISCLAIMER, InputError
from chestlab.experiment import artifacts
from chestlab.experiment.output import write_output
from chestlab.experiment.standings import Contest, contests_of, failures_of, latest_attempts, skipped_of
from chestlab.files import safe_name
from chestlab.reporting.model_card import model_card
from chestlab.reporting.summary import ranking_table
from chestlab.reporting.terminal import print_summary
from chestlab.tables import to_csv
from chestlab.tracking import tags
from chestlab.tracking.registry import Registration, register
from chestlab.tracking.runs import Run
from chestlab.tracking.sweeps import finish


@dataclass(frozen=True)
class Outcome:
    """What a sweep came to.

    Parameters
    ----------
    sweep
        The id of its parent run.
    ranking
        A row for each finished run with its options and metrics, the best first.
    model
        The winner's URI for `load_model`; None if nothing was registered.
    failed
        The error of each job that failed, by the job's name.
    """

    sweep: str
    ranking: pd.DataFrame
    model: str | None
    failed: dict[str, str]


def conclude(sweep: Run, output: str | None) -> Outcome:
    sweep = sweep.refreshed()
    failed = failures_of(sweep)
    if not (contests := contests_of(sweep)):
        if all(run.tags.get(tags.BAD_INPUT) == "true" for run in latest_attempts(sweep)):
            reasons = dict.fromkeys(failed.values()) or [
                f"{why}. Change one of them." for why in skipped_of(sweep)
            ]
            raise InputError("\n".join(["No run finished.", *reasons]))
        finish(sweep, complete=False, status="FAILED")
        return Outcome(sweep.id, pd.DataFrame(), None, failed)

    registered = [_settle(contest) for contest in contests]
    ranking = pd.concat([ranking_table(contest.summary) for contest in contests], ignore_index=True)
    _log_on_parent(sweep, contests, ranking)
    if output is not None:
        write_output(contests[0].winner, to_csv(ranking), Path(output))
        print(f"The best run's metrics, predictions, plots and model are in {output}.")
    if failed:
        print(f"{len(failed)} job(s) failed: {', '.join(failed)}. The same command runs only those again.")
    print(f"Sweep {sweep.id[:8]}: compare its runs with `chestlab ui` or `chestlab report`.\n{DISCLAIMER}")
    finish(sweep, complete=not failed)
    return Outcome(sweep.id, ranking, registered[0].uri if registered[0] else None, failed)


def _settle(contest: Contest) -> Registration | None:
    summary, winner = contest.summary, contest.winner
    print_summary(summary)
    if contest.leaky:
        return None
    card = model_card(summary)
    winner.log_text("model_card.md", card)
    winner.log(metrics=summary.corrected_metrics)
    entry = register(winner.refreshed(), select=summary.select, card=card)
    title = f"as {entry.alias}" if entry.alias else "with no alias"
    print(f"Registered {entry.name} version {entry.version} {title}: {entry.reason}.")
    print(f"  chestlab predict --model {entry.uri} FILE")
    return entry


def _log_on_parent(sweep: Run, contests: list[Contest], ranking: pd.DataFrame) -> None:
    best = contests[0]
    sweep.log_text("ranking.csv", to_csv(ranking))
    with tempfile.TemporaryDirectory() as temporary:
        for contest in contests:
            name = (
                artifacts.AUDIT
                if contest is best
                else f"audit-{safe_name(contest.summary.card.dataset)}.json"
            )
            if contest is best or contest.summary.card.dataset != best.summary.card.dataset:
                sweep.log_text(
                    name, contest.winner.download(artifacts.AUDIT, Path(temporary)).read_text("utf-8")
                )
    description = "\n\n".join([*best.summary.verdict(), *best.summary.card.notes, DISCLAIMER])
    sweep.log(
        metrics=best.summary.corrected_metrics,
        tags={tags.WINNER: best.winner.id, tags.DESCRIPTION: description},
    )
