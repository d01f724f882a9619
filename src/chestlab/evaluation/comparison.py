"""Ranking results that share their cases and folds, and judging the best for having been chosen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from chestlab.errors import InputError
from chestlab.evaluation.cross_validation import EARLY_FOLDS
from chestlab.evaluation.measuring import BY_GROUP
from chestlab.evaluation.result import Result, as_html
from chestlab.evaluation.verdict import Verdict, judge, permutation_p
from chestlab.groups import RUN_GROUPS
from chestlab.metrics.bootstrap import ERROR_RATE, Estimate
from chestlab.metrics.statistic import objective


@dataclass(frozen=True, repr=False)
class Comparison:
    """Results of one study in rank order, with a verdict on the best.

    Parameters
    ----------
    results
        The best first.
    pruned
        How many more were tried, and stopped after their first folds.
    test
        Where the test is sealed: ``results`` are from inside the training part, and this is the best one's
        on the test part.
    """

    results: Sequence[Result]
    pruned: int = 0
    test: Result | None = None

    @property
    def winner(self) -> Result:
        """The result to report, whose ``screener`` is the model to use."""
        return self.test or self.results[0]

    @property
    def tried(self) -> int:
        """How many the winner was chosen from, on the cases that it is reported on."""
        return 1 if self.test else len(self.results) + self.pruned

    @property
    def ranking(self) -> pd.DataFrame:
        """A row for each result, with its options and metrics."""
        rows = [
            {"rank": rank, "run": result.name, **options_of(result), **result.metrics}
            for rank, result in enumerate(self.results, 1)
        ]
        return pd.DataFrame(rows)

    @cached_property
    def verdict(self) -> Verdict:
        best, select = self.winner, self.winner.scoring.select
        nulls = [result.null for result in self.results if len(result.null) == len(best.null)]
        p = permutation_p(select, best.metrics[select], nulls) if best.null and not self.test else None
        verdict = judge(best, tried=self.tried, corrected=self.corrected, permutation_p=p)
        if self.test is None:
            return verdict
        chosen = (
            f"It was the best of {len(self.results) + self.pruned} by cross-validation inside the training "
            "part, and these figures are from the sealed test part."
        )
        return replace(verdict, tests=[chosen, *verdict.tests])

    @cached_property
    def corrected(self) -> dict[str, Estimate]:
        """What to expect of "the result that ranks first" on new subjects.

        Each bootstrap picks its winner on the drawn subjects and scores it on the others. Where trials were
        pruned, it scores only on the folds that had no say in that.

        References
        ----------
        Tsamardinos, Greasidou and Borboudakis (2018), Machine Learning 107: BBC-CV.
        """
        best, select = self.winner, self.winner.scoring.select
        names = [name for name in dict.fromkeys([select, *BY_GROUP]) if name in best.metrics]
        if self.tried == 1 or best.leaky:  # nothing was chosen, or nothing can be mended
            return {name: best.estimate(name) for name in names}
        unused = (best.predictions.fold >= EARLY_FOLDS * bool(self.pruned)).to_numpy()
        blocks: dict[str, list[np.ndarray]] = {name: [] for name in names}
        for weights in best.bootstrap.weights():
            drawn = [
                objective(select, result.statistics[select].weighted(weights)) for result in self.results
            ]
            winners = np.nan_to_num(drawn, nan=-np.inf).argmax(axis=0)
            for winner in np.unique(winners):
                undrawn = ((weights[winners == winner] == 0) & unused).astype(np.float64)
                for name in names:
                    blocks[name].append(self.results[winner].statistics[name].weighted(undrawn))
        replicates = {name: np.concatenate(values) for name, values in blocks.items()}
        return {
            name: best.bootstrap.interval(float(np.nanmean(values)), values, best.statistics[name].size)
            for name, values in replicates.items()
            if np.isfinite(values).any()
        }

    @cached_property
    def leads(self) -> list[Estimate]:
        """The first result's lead over each other one, by intervals that hold for every pair at once."""
        first, count, select = self.results[0], len(self.results), self.results[0].scoring.select
        bootstrap = replace(first.bootstrap, error_rate=ERROR_RATE / max(1, count * (count - 1) / 2))
        return [
            bootstrap.difference(first.statistics[select], r.statistics[select]) for r in self.results[1:]
        ]

    def __repr__(self) -> str:
        return f"{self._brief().to_string()}\n{self.verdict}"

    def _repr_html_(self) -> str:
        return as_html(self.winner.study.title, self._brief(), self.verdict)

    def _brief(self) -> pd.DataFrame:
        columns = dict.fromkeys(["run", self.winner.scoring.select, *BY_GROUP, "shortcut_matched_auroc"])
        return self.ranking.set_index("rank")[list(columns)].round(3)


def compare(results: Iterable[Result]) -> Comparison:
    """Rank results of one study, and judge the best with allowance for its having been chosen.

    Results on a sealed test set are ranked by cross-validation inside the training part, which this runs.

    Returns
    -------
    Comparison
        With ``ranking``, a DataFrame; ``winner``, a `Result`; and ``verdict``.

    Examples
    --------
    >>> import chestlab
    >>> from chestlab import datasets, representations
    >>> from sklearn.dummy import DummyClassifier
    >>> from sklearn.naive_bayes import GaussianNB
    >>> dataset = datasets.SimulatedHeart(subjects=20, recordings_per_subject=1, effect=3)
    >>> results = []
    >>> for name, model in {"guess": DummyClassifier(), "bayes": GaussianNB()}.items():
    ...     pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=model)
    ...     results.append(chestlab.evaluate(pipeline, dataset, name=name))
    >>> chestlab.compare(results).winner.name
    'bayes'
    """
    results = _distinctly_named(list(results))
    if not results:
        raise InputError("There is nothing to compare. Give a list of what chestlab.evaluate returned.")
    first = results[0]
    for other in results[1:]:
        for what, differs in (
            ("cases", other.study.digest != first.study.digest),
            ("folds", other.study.folds_digest != first.study.folds_digest or other.leaky != first.leaky),
            ("metrics.select", other.scoring.select != first.scoring.select),
        ):
            if differs:
                raise InputError(
                    f"{first.name} and {other.name} differ in their {what}, so their figures cannot be "
                    "compared. Evaluate both with the same dataset, evaluation, seed and metrics."
                )
    if len(results) > 1 and all(result.validate for result in results):
        inner = ranked(replace(result.validate(), name=result.name) for result in results if result.validate)
        return Comparison(inner, test=next(result for result in results if result.name == inner[0].name))
    return Comparison(ranked(results))


def ranked(results: Iterable[Result]) -> list[Result]:
    """Ties go by name, so that the winner does not depend on the order in which they came."""
    return sorted(results, key=lambda r: (-objective(r.scoring.select, r.metrics[r.scoring.select]), r.name))


def options_of(result: Result) -> dict[str, str]:
    return {group: str(result.config[group]["name"]) for group in RUN_GROUPS if group in result.config}


def _distinctly_named(results: list[Result]) -> list[Result]:
    names = [result.name for result in results]
    return [
        replace(result, name=f"{result.name} #{number}") if names.count(result.name) > 1 else result
        for number, result in enumerate(results, 1)
    ]
