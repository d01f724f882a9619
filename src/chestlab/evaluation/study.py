"""A cohort with its folds: the part of an evaluation that compared runs share."""

from collections import Counter
from dataclasses import dataclass, field

import pandas as pd

from chestlab.components import identity
from chestlab.datasets.base import Dataset
from chestlab.errors import InputError
from chestlab.evaluation.cohort import Cohort, assemble
from chestlab.evaluation.gathering import gather
from chestlab.evaluation.schemes import CrossCorpus, Leaky, Scheme
from chestlab.evaluation.subcohorts import thin_positives, with_test_corpus
from chestlab.screener.cache import Cache
from chestlab.screener.folds import Split
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments


@dataclass(frozen=True)
class Study:
    cohort: Cohort
    scheme: Scheme
    splits: list[Split]
    seed: int
    cache: Cache
    _gathered: dict[str, tuple[Segments, list[str]]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def prepare(
        cls,
        dataset: Dataset,
        scheme: Scheme,
        cache: Cache,
        *,
        seed: int = 0,
        positive_fraction: float | None = None,
    ) -> "Study":
        """Refuse, before any features are extracted, data that cannot give a sound figure."""
        cohort = assemble(dataset, cache)
        _require_both_classes(cohort)
        if positive_fraction is not None:
            cohort = thin_positives(cohort, positive_fraction, seed)
        if isinstance(scheme, CrossCorpus):
            cohort = with_test_corpus(cohort, assemble(scheme.test, cache))
        splits = scheme.splits(cohort, seed)
        _require_matched_pairs(cohort, splits)
        return cls(cohort, scheme, splits, seed, cache)

    @property
    def leaky(self) -> bool:
        return isinstance(self.scheme, Leaky)

    def segments(self, pipeline: Pipeline) -> tuple[Segments, list[str]]:
        """What `gather` gives. The latest is kept, since a sweep's next job often takes the same features."""
        key = identity([pipeline.segmenter, pipeline.representation, pipeline.kind])
        if key not in self._gathered:
            self._gathered.clear()
            self._gathered[key] = gather(self.cohort, pipeline, self.cache)
        return self._gathered[key]


def describe_exclusions(cohort: Cohort) -> str:
    reasons = Counter(exclusion.reason for exclusion in cohort.excluded)
    counts = ", ".join(f"{count} {reason}" for reason, count in reasons.most_common())
    return f"Left out {len(cohort.excluded)} recording(s): {counts}." if reasons else ""


def _require_both_classes(cohort: Cohort) -> None:
    if len(set(cohort.labels)) == 2:
        return
    found = (
        f"only one class, '{cohort.classes.names[cohort.labels[0]]}'" if cohort.cases else "no usable case"
    )
    first = f" The first: {cohort.excluded[0].detail}" if cohort.excluded else ""
    raise InputError(
        f"{cohort.dataset.name} has {found}, and screening needs two classes. Add recordings of the other, "
        f"or check dataset.positive and dataset.negative. {describe_exclusions(cohort)}{first}".strip()
    )


def _require_matched_pairs(cohort: Cohort, splits: list[Split]) -> None:
    tested = sorted({case for split in splits for case in split.test})
    if pd.Series(cohort.labels[tested]).groupby(cohort.strata[tested]).nunique().max() < 2:
        raise InputError(
            f"No positive case and negative case agree on the confounder(s) {', '.join(cohort.confounders)}, "
            "so the label cannot be told apart from them. Record both classes under the same conditions, or "
            "accept a confounded figure with 'dataset.confounders=[]'."
        )
