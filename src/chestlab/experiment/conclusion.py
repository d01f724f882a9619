"""Ending a sweep: judge its best run, register it and write the output."""

import json
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from chestlab.errors import DISCLAIMER
from chestlab.experiment import artifacts
from chestlab.experiment.output import Output
from chestlab.experiment.standings import Standing, failures_of, refuse_if_only_bad_input
from chestlab.experiment.title import rule_of, title_of
from chestlab.files import safe_name
from chestlab.metrics.bootstrap import flat
from chestlab.reporting.model_card import model_card
from chestlab.reporting.terminal import next_step, print_comparison
from chestlab.screener.storage import needs_annotations_at, record_verdict
from chestlab.tables import to_csv
from chestlab.tracking import tags
from chestlab.tracking.registry import Registration, register
from chestlab.tracking.runs import Run
from chestlab.tracking.sweeps import finish
from chestlab.tracking.views import save_view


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
    verdict
        As in verdict.json.
    """

    sweep: str
    ranking: pd.DataFrame
    model: str | None
    failed: dict[str, str]
    verdict: dict[str, object] | None = None


def conclude(
    sweep: Run, standings: list[Standing], output: Output | None, *, registers: bool = True
) -> Outcome:
    sweep = sweep.refreshed()
    failed = failures_of(sweep)
    if not standings:
        refuse_if_only_bad_input(sweep)
        finish(sweep, complete=False, status="FAILED")
        return Outcome(sweep.id, pd.DataFrame(), None, failed)

    registered = [_settle(standing, registers) for standing in standings]
    ranking = pd.concat([standing.comparison.ranking for standing in standings], ignore_index=True)
    _log_on_parent(sweep, standings, ranking)
    if output is not None:
        output.write(standings[0].winner, to_csv(ranking))
        print(f"The best run's files are in {output.folder}.")
    if failed:
        print(f"{len(failed)} job(s) failed: {', '.join(failed)}. The same command runs only those again.")
    print(f"Sweep {sweep.id[:8]}: compare its runs with `chestlab ui` or `chestlab report`.\n{DISCLAIMER}")
    finish(sweep, complete=not failed)
    verdict = standings[0].comparison.verdict.as_json()
    return Outcome(sweep.id, ranking, registered[0].uri if registered[0] else None, failed, verdict)


def _settle(standing: Standing, registers: bool) -> Registration | None:
    """Give the winner the verdict that allows for its having been chosen, and then its title."""
    comparison, winner = standing.comparison, standing.winner
    verdict = comparison.verdict
    print_comparison(comparison)
    winner.log_text(artifacts.VERDICT, json.dumps(verdict.as_json(), indent=2) + "\n")
    entry = None
    if registers and not comparison.winner.leaky and not standing.awaits_test:
        with tempfile.TemporaryDirectory() as temporary:
            saved = winner.download(artifacts.CARD, Path(temporary))
            card = model_card(comparison, record_verdict(saved, verdict.as_json()))
            winner.log_text(artifacts.CARD, saved.read_text(encoding="utf-8"))
            title = partial(title_of, comparison, needs_annotations=needs_annotations_at(saved))
        winner.log_text(artifacts.MODEL_CARD, card)
        winner.log(metrics=_corrected(standing))
        marks = {
            tags.RULE: rule_of(comparison.winner.config),
            tags.BEATS_SHORTCUT: json.dumps(verdict.beats_shortcut),
            tags.VERDICT: " ".join([verdict.advice, *verdict.warnings]),
        }
        entry = register(winner.refreshed(), card=card, marks=marks, title=title)
        held = f"as {entry.alias}" if entry.alias else "with no alias"
        print(f"Registered {entry.name} version {entry.version} {held}: {entry.reason}.")
        print(f"  chestlab predict --model {entry.uri} FILE")
    print(f"Next: {next_step(comparison, entry.uri if entry else None)}")
    return entry


def _corrected(standing: Standing) -> dict[str, float]:
    comparison = standing.comparison
    corrected = {} if comparison.winner.leaky else comparison.corrected
    return flat({f"corrected_{name}": estimate for name, estimate in corrected.items()})


def _log_on_parent(sweep: Run, standings: list[Standing], ranking: pd.DataFrame) -> None:
    best = standings[0]
    sweep.log_text("ranking.csv", to_csv(ranking))
    by_dataset = {standing.winner.params["dataset"]: standing for standing in reversed(standings)}
    for dataset, standing in by_dataset.items():
        if (audit := standing.winner.read_text(artifacts.AUDIT)) is not None:
            sweep.log_text(artifacts.AUDIT if standing is best else f"audit-{safe_name(dataset)}.json", audit)
    verdict, winner = best.comparison.verdict, best.comparison.winner
    opening = [f"`{sweep.tags[tags.COMMAND]}`", f"Best: {winner.name}: {verdict.headline}", DISCLAIMER]
    said = dict.fromkeys([*opening, *verdict.sentences, *winner.notes])
    sweep.log(
        metrics=_corrected(best), tags={tags.WINNER: best.winner.id, tags.DESCRIPTION: "\n\n".join(said)}
    )
    save_view(sweep)
