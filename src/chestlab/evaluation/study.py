"""A cohort with its design: the part of an evaluation that compared runs share."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from chestlab.components import identity
from chestlab.datasets.base import Dataset
from chestlab.errors import InputError
from chestlab.evaluation.cohort import Cohort, assemble, describe_exclusions
from chestlab.evaluation.design import Design
from chestlab.evaluation.gathering import gather
from chestlab.evaluation.schemes.base import Scheme, as_scheme
from chestlab.evaluation.schemes.by_subject import FoldsThatFit
from chestlab.evaluation.schemes.official import comparability_notes
from chestlab.evaluation.shortcut import shortcut_predictions
from chestlab.evaluation.subcohorts import thin_positives
from chestlab.kinds import Kind
from chestlab.notes import Note
from chestlab.screener.cache import Cache
from chestlab.screener.covariates import Covariate
from chestlab.screener.extraction import Extractor
from chestlab.screener.segments import Segments


@dataclass(frozen=True)
class Study:
    scheme: Scheme
    design: Design
    seed: int
    _gathered: dict[str, Segments] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def prepare(
        cls,
        dataset: Dataset,
        scheme: object,
        cache: Cache,
        *,
        seed: int = 0,
        positive_fraction: float | None = None,
    ) -> "Study":
        """Refuse, before any features are extracted, data that cannot give a sound figure."""
        cohort = assemble(dataset, cache)
        if positive_fraction is not None:
            _require_two_classes(cohort)
            cohort = thin_positives(cohort, positive_fraction, seed)
        return cls.of(cohort, scheme, seed)

    @classmethod
    def of(cls, cohort: Cohort, scheme: object, seed: int) -> "Study":
        _require_two_classes(cohort)
        scheme = as_scheme(scheme)
        design = scheme.design(cohort, seed)
        _require_matched_pairs(design)
        for name, column in design.cohort.covariates.items():
            Covariate.fit(str(name), column).encode(column)  # which refuses a value that it cannot read
        return cls(scheme, design, seed)

    @property
    def cohort(self) -> Cohort:
        return self.design.cohort

    @property
    def notes(self) -> list[Note]:
        return [*self.cohort.notes, *self.design.notes, *comparability_notes(self.design)]

    @cached_property
    def shortcut(self) -> pd.DataFrame:
        return shortcut_predictions(self.design)

    @cached_property
    def validation(self) -> "Study":
        """Cross-validation inside the training part, by which runs are ranked where the test is sealed."""
        cohort = replace(self.cohort, confounders=list(self.cohort.dataset.confounders))
        return Study.of(
            cohort.with_cases(cohort.cases[case] for case in self.design.train), FoldsThatFit(), self.seed
        )

    def segments(self, extractor: Extractor, kind: Kind, *, deferred: bool = False) -> Segments:
        """What `gather` gives. The latest is kept, since a sweep's next job often takes the same features."""
        key = identity([extractor.segmenter, extractor.representation, kind, deferred])
        if key not in self._gathered:
            self._gathered.clear()
            self._gathered[key] = gather(self.cohort, extractor, kind, deferred=deferred)
        return self._gathered[key]


def _require_two_classes(cohort: Cohort) -> None:
    counts = cohort.subjects_by_class()
    for _, classes in cohort.task.questions:
        if len(present := [name for name in classes if counts[name]]) < 2:
            found = f"only one class, '{present[0]}'" if present else "no usable case"
            first = f" The first: {cohort.excluded[0].detail}" if cohort.excluded else ""
            raise InputError(
                f"{cohort.dataset.name} has {found}, and screening needs two classes. Add recordings of the "
                "other, or check dataset.positive and dataset.negative, dataset.classes or dataset.findings. "
                f"{describe_exclusions(cohort.excluded)}{first}".strip()
            )


def _require_matched_pairs(design: Design) -> None:
    cohort, tested = design.cohort, design.tested
    labels = pd.DataFrame(cohort.targets[tested]).mask(lambda table: table < 0)
    if labels.nunique().max() < 2:
        raise InputError(
            "The test cases are all of one class, so nothing can be ranked. Add the other class."
        )
    if labels.groupby(design.strata[tested]).nunique().to_numpy().max() < 2:
        raise InputError(
            f"No positive case and negative case agree on the confounder(s) {', '.join(cohort.confounders)}, "
            "so the label cannot be told apart from them. Record both classes under the same conditions, or "
            "accept a confounded figure with 'dataset.confounders=[]'."
        )
