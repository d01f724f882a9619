"""Which alias a sweep's winner takes."""

from dataclasses import replace
from typing import NamedTuple

from chestlab.evaluation.cautions import FEW_PAIRS
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.overlap import SHARED_IDS
from chestlab.evaluation.verdict import LEAST_LEAD
from chestlab.experiment.standings import result_of
from chestlab.metrics.bootstrap import Estimate
from chestlab.metrics.statistic import objective
from chestlab.tasks.decision import Aim
from chestlab.tracking import tags
from chestlab.tracking.registry import Version

CHAMPION, CHALLENGER = "champion", "challenger"
ONE_STANDARD_ERROR = 0.32  # as the error rate of an interval


class Title(NamedTuple):
    alias: str | None
    reason: str


def title_of(comparison: Comparison, holder: Version | None, *, needs_annotations: bool) -> Title:
    """The champion is the best model of a study, by the rule that chose its holder, and scores raw audio."""
    winner, verdict = comparison.winner, comparison.verdict
    if verdict.warns_of(SHARED_IDS):
        return Title(
            None,
            "its training and test data share subject ids, and evaluation.overlap does not say what they "
            "mean",
        )
    if needs_annotations:
        return Title(CHALLENGER, "its segmenter needs annotations, so it cannot score raw audio")
    if verdict.warns_of(FEW_PAIRS):
        return Title(CHALLENGER, "too few cases are matched to tell what it has learned")
    if holder is None:
        return Title(CHAMPION, "no other version holds the title")
    rival = f"the champion, version {holder.number}"
    for key, ours, what in (
        (tags.DATA, winner.study.digest, "data"),
        (tags.FOLDS, winner.study.folds_digest, "folds"),
    ):
        if holder.tags.get(key) != ours:
            return Title(CHALLENGER, f"the {what} changed since {rival}, so their figures cannot be compared")
    theirs = result_of(holder.run) if holder.run else None
    held_by = holder.tags.get(tags.RULE) or rule_of(theirs.config if theirs else {})
    if held_by != rule_of(winner.config):
        return Title(
            CHALLENGER, f"{rival}, was chosen by {held_by}, and this one by {rule_of(winner.config)}"
        )

    select = winner.scoring.select
    figures = (
        f"{rival}, on the same data and folds ({select} {winner.metrics[select]:.3f} against "
        f"{holder.figure(select):.3f})"
    )
    if _least_lead(comparison, theirs, holder.figure(select)) > LEAST_LEAD:
        return Title(CHAMPION, f"it beats {figures}")
    ahead = objective(select, winner.metrics[select]) > objective(select, holder.figure(select))
    luck = (
        f", by more than the luck of {comparison.tried} {'try' if comparison.tried == 1 else 'tries'} could "
        "give"
    )
    return Title(CHALLENGER, f"it does not beat {figures}{luck * ahead}")


def rule_of(config: dict) -> str:
    """What ranked a model and what its decision aims at. Two rules' figures are not comparable."""
    metrics = config.get("metrics", {})
    select = metrics.get("select", "matched_auroc")
    beta = f" at beta {metrics['beta']:g}" if select.startswith("f_beta") else ""
    return f"{select}{beta} with a threshold for {Aim(**config.get('threshold', {}))}"


def _least_lead(comparison: Comparison, theirs: Result | None, their_figure: float) -> float:
    """The winner's lead less one standard error, or less more of them the more were tried."""
    winner, select = comparison.winner, comparison.winner.scoring.select
    bootstrap = replace(winner.bootstrap, error_rate=ONE_STANDARD_ERROR / comparison.tried)
    ours = winner.statistics[select]
    if theirs is not None:
        lead = bootstrap.difference(ours, theirs.statistics[select])
    else:  # its run is gone, and only its figure is known
        lead = Estimate(*(end - their_figure for end in bootstrap.estimate(ours)))
    return lead.low if objective(select, 1.0) else -lead.high
