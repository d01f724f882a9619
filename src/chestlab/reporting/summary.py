"""What comparable runs show: the facts behind the terminal's table, the model card and the report."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from chestlab.evaluation import leaky
from chestlab.evaluation.comparison import Estimate
from chestlab.evaluation.result import Result
from chestlab.screener.card import Card

OPTIONS = ("dataset", "segmenter", "representation", "balancer", "selector", "model", "evaluation")
ENOUGH_CASES, UNEVEN = 30, 0.25  # a gap this wide between strata this large is seldom chance


class Entrant(NamedTuple):
    name: str
    params: dict[str, str]
    result: Result

    def estimate(self, metric: str) -> Estimate:
        return Estimate.of(self.result.metrics, metric)


@dataclass(frozen=True)
class Summary:
    """
    Parameters
    ----------
    entrants
        The best first. ``card`` and ``config`` are the best one's.
    corrected
        Its metrics, corrected for its having been chosen as the best.
    lead
        Its matched AUROC less the shortcut baseline's.
    """

    entrants: list[Entrant]
    card: Card
    config: dict[str, Any]
    leaky: bool
    corrected: dict[str, Estimate]
    lead: Estimate | None
    permutation_p: float | None

    @property
    def winner(self) -> Entrant:
        return self.entrants[0]

    @property
    def select(self) -> str:
        return str(self.config["metrics"]["select"])

    @property
    def title(self) -> str:
        return self.card.dataset + " (simulated data)" * self.card.simulated

    @property
    def beats_shortcut(self) -> bool:
        """Its lead is beyond chance, and survives the correction for having been chosen."""
        if self.lead is None or self.lead.low <= 0 or "matched_auroc" not in self.corrected:
            return False
        # A baseline that does worse than a coin is no bar to clear.
        bar = max(0.5, self.winner.result.metrics["shortcut_matched_auroc"])
        return self.corrected["matched_auroc"].value > bar and self.winner.estimate("matched_auroc").low > 0.5

    @property
    def corrected_metrics(self) -> dict[str, float]:
        return {
            f"corrected_{name}{end}": value
            for name, estimate in self.corrected.items()
            for end, value in zip(("", "_low", "_high"), estimate, strict=True)
        }

    def verdict(self) -> list[str]:
        """The finding in plain sentences, bad news first."""
        if self.leaky:
            return [leaky.WARNING]
        best, confounders = self.winner, " and ".join(self.winner.result.confounders)
        among = f" among cases with the same {confounders}" if confounders else ""
        inputs = f"{confounders + ', ' if confounders else ''}duration, level and sample rate"
        shortcut = (
            f"It {'beats' if self.beats_shortcut else 'does not clearly beat'} the shortcut baseline, "
            f"which knows only {inputs}: AUROC{among} is "
            f"{best.result.metrics['matched_auroc']:.3f} against "
            f"{best.result.metrics['shortcut_matched_auroc']:.3f}, a lead of {self.lead}."
        )
        several = len(self.entrants) > 1
        figures = f"AUROC {self.corrected.get('auroc', 'is undefined')}"
        if confounders and "matched_auroc" in self.corrected:
            figures += f", and {self.corrected['matched_auroc']}{among}"
        sentences = [
            f"The best of {len(self.entrants)} pipelines is {best.name}. "
            f"Corrected for that choice, it has {figures}."
            if several
            else f"The pipeline {best.name} has {figures}.",
            f"At its threshold, sensitivity is {best.estimate('sensitivity')} "
            f"and specificity {best.estimate('specificity')}.",
            *self._uneven_strata(),
            shortcut,
        ]
        if not self.beats_shortcut:
            sentences.insert(
                0, "No pipeline here is shown to beat the shortcut baseline, so do not rely on it."
            )
        if self.permutation_p is not None:
            shuffles = len(best.result.null)
            sentences.append(f"Against {shuffles} shufflings of the labels, p = {self.permutation_p:.3f}.")
        if unscored := int(best.result.metrics["n_unscored"]):
            sentences.append(f"It could not score {unscored} case(s), which count as errors.")
        return sentences

    def _uneven_strata(self) -> Iterator[str]:
        """One threshold can look good overall and miss nearly everyone who was recorded another way."""
        rows = self.winner.result.predictions
        for label, name in ((1, "sensitivity"), (0, "specificity")):
            own = rows[rows.label == label]
            right = (own.predicted == label).groupby(own.stratum).agg(["mean", "size"])
            rates = right["mean"][right["size"] >= ENOUGH_CASES].sort_values()
            if len(rates) > 1 and rates.iloc[-1] - rates.iloc[0] >= UNEVEN:
                yield (
                    f"That {name} is uneven: {rates.iloc[0]:.2f} for {rates.index[0]}, "
                    f"and {rates.iloc[-1]:.2f} for {rates.index[-1]}."
                )


def ranking_table(summary: Summary) -> pd.DataFrame:
    rows = [
        {
            "rank": rank,
            "run": one.name,
            **{group: one.params[group] for group in OPTIONS},
            **one.result.metrics,
        }
        for rank, one in enumerate(summary.entrants, 1)
    ]
    return pd.DataFrame(rows)
