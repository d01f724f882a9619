"""Whether a result can be relied on, and what else a reader must be told."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from chestlab.errors import DISCLAIMER
from chestlab.evaluation import wording
from chestlab.evaluation.cautions import FEW_PAIRS, cautions
from chestlab.evaluation.design import LEAK
from chestlab.evaluation.measuring import ranking_of
from chestlab.evaluation.schemes.overlap import SHARED_IDS
from chestlab.evaluation.wording import LEAST_LEAD
from chestlab.metrics.bootstrap import ERROR_RATE, Bootstrap, Estimate, cross_validation_inflation
from chestlab.metrics.statistic import objective
from chestlab.notes import CAVEAT, Note

if TYPE_CHECKING:
    from chestlab.evaluation.result import Result

FORMAT_VERSION = 1
_UNDECIDABLE = (LEAK, SHARED_IDS, FEW_PAIRS)
_ADVICE = {
    True: "It beat a baseline that never hears the sound.",
    False: "It is not shown to beat a baseline that never hears the sound, so do not rely on it.",
    None: "Whether it beats a baseline that never hears the sound cannot be told, so do not rely on it.",
}


@dataclass(frozen=True)
class Verdict:
    """Whether a result can be relied on, with its warnings. Printing it gives all of that in words.

    Parameters
    ----------
    beats_shortcut
        Whether the matched AUROC is above both chance and the shortcut baseline's, by intervals that hold
        for all that were ``tried``. None where the study cannot tell.
    headline
        One figure, in plain words.
    figures, tests
        The figures behind the verdict, and what they were tested against, a sentence each.
    """

    beats_shortcut: bool | None
    warnings: Sequence[Note]
    headline: str
    figures: Sequence[str]
    tests: Sequence[str]
    tried: int = 1

    @property
    def advice(self) -> str:
        return _ADVICE[self.beats_shortcut]

    @property
    def conclusions(self) -> list[str]:
        """Bad news first."""
        return [*self._doubts, *self.tests]

    @property
    def sentences(self) -> list[str]:
        """All of it."""
        return [*self._doubts, *self.figures, *self.tests, *map(str, self.warnings)]

    @property
    def _doubts(self) -> list[str]:
        doubts = {
            True: [],
            False: ["No pipeline here is shown to beat the shortcut baseline, so do not rely on it."],
            None: [self.advice],
        }
        return doubts[self.beats_shortcut]

    def warns_of(self, kind: str) -> bool:
        return any(warning.kind == kind for warning in self.warnings)

    def as_json(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "beats_shortcut": self.beats_shortcut,
            "warnings": [warning.as_json() for warning in self.warnings],
            "advice": self.advice,
            "headline": self.headline,
            "findings": [*self.figures, *self.tests],
            "tried": self.tried,
            "notice": DISCLAIMER,
        }

    def __str__(self) -> str:
        return "\n".join([*self.sentences, DISCLAIMER])


def judge(
    result: Result,
    *,
    tried: int = 1,
    corrected: Mapping[str, Estimate] | None = None,
    permutation_p: float | None = None,
) -> Verdict:
    """``result`` is the best of so many ``tried`` on the same cases, and has these ``corrected`` figures."""
    warnings = [note for note in (*result.notes, *cautions(result, tried)) if note.kind != CAVEAT]
    figures = {name: result.estimate(name) for name in result.statistics} | dict(corrected or {})
    tests = []
    beats: bool | None = None
    if not any(warning.kind in _UNDECIDABLE for warning in warnings):
        leads = {
            source: lead_over(source, result, tried)
            for source in wording.BASELINES
            if f"{source}score" in result.predictions
        }
        no_coin = above_chance(result, tried)
        beats = no_coin and all(lead.low > LEAST_LEAD for lead in leads.values())
        tests.append(wording.shortcut_sentence(result, leads, tried, beats=beats, above_chance=no_coin))
    if "added_auroc" in result.metrics:
        tests.append(wording.covariates_sentence(result, lead_over("covariates_", result, tried, "auroc")))
    if (p := permutation_p or result.metrics.get("permutation_p")) is not None:
        tests.append(f"Against {len(result.null)} shufflings of the labels, p = {p:.3f}.")
    return Verdict(
        beats,
        list(dict.fromkeys(warnings)),
        wording.headline(result, figures),
        wording.figure_sentences(result, figures, tried),
        tests,
        tried,
    )


def permutation_p(metric: str, best: float, nulls: Sequence[Sequence[float]]) -> float:
    """How often the best of these runs does as well on shuffled labels, which allows for the choice."""
    best_by_chance = np.max([[objective(metric, value) for value in null] for null in nulls], axis=0)
    return float((1 + np.sum(best_by_chance >= objective(metric, best))) / (1 + len(best_by_chance)))


def above_chance(result: Result, tried: int) -> bool:
    """A baseline that does worse than a coin is no bar to clear. Chance is tested with chance's variance."""
    inflation = cross_validation_inflation(0.5) if result.study.cross_validated else 1.0
    bootstrap = replace(_for_all(result, tried), inflation=inflation)
    return bootstrap.estimate(result.statistics["matched_auroc"]).low > 0.5


def lead_over(source: str, result: Result, tried: int, metric: str = "matched_auroc") -> Estimate:
    """Over the scores whose columns start with ``source``."""
    other = ranking_of(result.task, result.predictions, source)[metric]
    return _for_all(result, tried).difference(result.statistics[metric], other)


def _for_all(result: Result, tried: int) -> Bootstrap:
    """The error rate is shared out among all that were tried, finished or not (Bonferroni)."""
    return replace(result.bootstrap, error_rate=ERROR_RATE / tried)
