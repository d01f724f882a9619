"""From probabilities to a class, by a rule that is fitted to meet an aim."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chestlab.errors import InputError, require_choice, require_positive, suggest
from chestlab.tasks.base import Question

METRICS = ("balanced_accuracy", "accuracy", "f1", "average_score")
_FACTORS = 2.0 ** np.array([0, -0.5, 0.5, -1, 1, -2, 2])  # the nearest first, so that a tie changes nothing

ByClass = Sequence[float] | Mapping[str, float] | None


class Decision(NamedTuple):
    """Of two classes, the second from a ``threshold`` on. Of more, the likeliest after ``weights``."""

    threshold: float | None = None
    weights: Sequence[float] | None = None

    def __call__(self, probabilities: np.ndarray) -> np.ndarray:
        if self.threshold is not None:
            return (probabilities[:, 1] >= self.threshold).astype(int)
        return np.argmax(probabilities * np.array(self.weights), axis=1)


@dataclass(frozen=True, kw_only=True)
class Aim:
    """The ``threshold`` settings of conf/config.yaml. With none, it is balanced accuracy: Youden's index."""

    sensitivity: float | None = None
    metric: str | None = None
    costs: ByClass = None
    prevalence: ByClass = None  # among new cases, where it is unlike the training data's

    def __post_init__(self) -> None:
        given = [name for name in ("sensitivity", "metric", "costs") if vars(self)[name] is not None]
        if len(given) > 1:
            raise InputError(f"threshold.{given[0]} and threshold.{given[1]} are two aims. Set one to null.")
        if self.sensitivity is not None and not 0 < self.sensitivity <= 1:
            raise InputError(f"threshold.sensitivity is {self.sensitivity}; give a fraction, such as 0.9.")
        if self.metric is not None:
            require_choice("threshold.metric", self.metric, METRICS)
        for key, example in (("costs", "[1,5]"), ("prevalence", "[0.9,0.1]")):
            if not isinstance(values := vars(self)[key], Mapping | list | tuple | None):
                raise InputError(
                    f"threshold.{key} is {values!r}; give one for each class, such as {example}."
                )
            for value in values.values() if isinstance(values, Mapping) else values or ():
                require_positive("threshold", **{key: value})
        if self.prevalence is not None and self.costs is None and self.metric != "accuracy":
            raise InputError(
                "threshold.prevalence serves only threshold.costs and threshold.metric=accuracy. Set one of "
                "those, or set it to null."
            )

    def __str__(self) -> str:
        if self.sensitivity is not None:
            return f"a sensitivity of {self.sensitivity:g}"
        among = "" if self.prevalence is None else f", at a prevalence of {self.prevalence}"
        if self.costs is not None:
            return f"the least cost, with {self.costs} for missing each class{among}"
        return f"the best {(self.metric or METRICS[0]).replace('_', ' ')}{among}"

    def fit(
        self, question: Question, probabilities: np.ndarray, labels: np.ndarray, *, scored_share: float = 1.0
    ) -> Decision:
        """Only a ``scored_share`` of the ill have a score, and a target sensitivity counts the rest too."""
        counts = np.bincount(labels, minlength=len(question.classes))
        worth = np.ones(len(counts)) if self.metric in ("accuracy", "f1") else 1 / np.maximum(counts, 1)
        if self.metric == "average_score":  # of specificity, and the sensitivity of all the ill together
            worth[1:] = 1 / max(counts[1:].sum(), 1)
        if self.costs is not None or self.prevalence is not None:
            worth = self.costs_of(question) / (1 if self.prevalence is None else np.maximum(counts, 1))
        target = None if self.sensitivity is None else min(1.0, self.sensitivity / scored_share)
        if len(counts) == 2:
            return Decision(self._threshold(probabilities[:, 1], labels, worth, target))
        if target is not None:
            healthy, ill = probabilities[:, 0], (probabilities * worth)[:, 1:].max(axis=1)
            cut = self._threshold(ill / (ill + healthy), np.sign(labels), worth, target)
            worth[0] = cut / max(1 - cut, 1e-12) * (1 - 1e-9)
        elif self.metric == "f1":
            worth = _best_for_f1(probabilities, labels)
        return Decision(weights=(worth / worth.sum()).tolist())

    def costs_of(self, question: Question) -> np.ndarray:
        """Of missing a case of each class, times the class's ``prevalence`` if that is given."""
        costs = _in_order("costs", self.costs, question, unnamed=1.0)
        return costs * _in_order("prevalence", self.prevalence, question, unnamed=None)

    def _threshold(
        self, scores: np.ndarray, labels: np.ndarray, worth: np.ndarray, target: float | None
    ) -> float:
        """It lies midway between two scores, which suits new cases better than either score would."""
        levels = np.unique(scores)
        cuts = np.concatenate([levels[:1], (levels[:-1] + levels[1:]) / 2])
        healthy, ill = (np.sort(scores[labels == label]) for label in (0, 1))
        alarms, hits = (len(own) - np.searchsorted(own, cuts) for own in (healthy, ill))
        if target is not None:
            return float(cuts[hits / len(ill) >= target][-1])
        if self.metric == "f1":
            return float(cuts[np.argmax(hits / (hits + alarms + len(ill)))])
        if self.costs is None and self.metric != "accuracy":
            return float(cuts[np.argmax(hits / len(ill) - alarms / len(healthy))])
        gains = np.append(worth[1] * hits - worth[0] * alarms, 0)  # flagging nobody may be cheapest
        return float(np.append(cuts, (levels[-1] + 1) / 2)[np.argmax(gains)])


def _in_order(key: str, values: ByClass, question: Question, *, unnamed: float | None) -> np.ndarray:
    """A setting's value for each class, or ones if it is not set."""
    classes = question.classes
    if isinstance(values, Mapping):
        named = {str(name): value for name, value in values.items()}
        # A finding's question names only its own, so the other findings' values are no mistake.
        if not question.name and (unknown := sorted(named.keys() - set(classes))):
            raise InputError(f"threshold.{key} names '{unknown[0]}'. {suggest(unknown[0], classes)}")
        values = [value for name in classes if (value := named.get(name, unnamed)) is not None]
    if values is not None and len(values) != len(classes):
        what = "a cost" if key == "costs" else "a share"
        raise InputError(f"threshold.{key} needs {what} for each of {', '.join(classes)}, in that order.")
    return np.array(values or [1.0] * len(classes), float)


def _best_for_f1(probabilities: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Weights for the mean F1 over the classes, by changing one at a time."""
    count = probabilities.shape[1]

    def mean_f1(weights: np.ndarray) -> float:
        decided = np.argmax(probabilities * weights, axis=1)
        hits, given, true = (
            np.bincount(x, minlength=count) for x in (labels[decided == labels], decided, labels)
        )
        return float(np.mean(2 * hits / np.maximum(given + true, 1)))

    weights = np.ones(count)
    for changed in [*np.eye(count, dtype=bool)] * 2:
        weights = max((np.where(changed, weights * factor, weights) for factor in _FACTORS), key=mean_f1)
    return weights
