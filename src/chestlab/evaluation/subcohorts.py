"""Cohorts made from other cohorts: thinned or shuffled."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from chestlab.errors import InputError
from chestlab.evaluation.cases import SUBSAMPLED
from chestlab.evaluation.cohort import Cohort
from chestlab.notes import CAVEAT, Note


def thin_positives(cohort: Cohort, fraction: float, seed: int) -> Cohort:
    """Drop subjects with anything wrong, at random, until they are ``fraction`` of all subjects."""
    positive = np.unique(cohort.subjects[(cohort.targets > 0).any(axis=1)])
    total = len(np.unique(cohort.subjects))
    if not 0 < fraction <= len(positive) / total or fraction == 1:
        raise InputError(
            f"subsample.positive_fraction is {fraction}; it can only lower the share of positive subjects, "
            f"so set it between 0 and {len(positive) / total:.2f}."
        )
    keep = round((total - len(positive)) * fraction / (1 - fraction))
    dropped = set(np.random.default_rng(seed).permutation(positive)[keep:])
    note = Note(CAVEAT, f"Thinned at random to {keep} of {len(positive)} positive subjects.")
    detail = f"{len(dropped)} of {len(positive)} positive subjects, at random"
    thinned = cohort.without(np.isin(cohort.subjects, list(dropped)), SUBSAMPLED, detail)
    return replace(thinned, notes=[*cohort.notes, note])


def with_shuffled_labels(cohort: Cohort, rng: np.random.Generator) -> Cohort:
    """Labels swapped between like subjects of one stratum, so that only the link to the sound is broken.

    Events are shuffled within their subject, who has several classes.
    """
    cases_of = defaultdict(list)
    for index, case in enumerate(cohort.cases):
        cases_of[case.held_out, case.subject].append(index)
    exchangeable = defaultdict(list)
    for (held_out, subject), cases in cases_of.items():
        if cohort.dataset.unit == "event":
            exchangeable[held_out, subject] = [[case] for case in cases]
        else:
            exchangeable[held_out, str(cohort.strata[cases].tolist())].append(cases)
    donors = np.arange(len(cohort.cases))
    for blocks in exchangeable.values():
        donors[np.array(blocks)] = rng.permutation(np.array(blocks))
    pairs = zip(cohort.cases, donors.tolist(), strict=True)
    return replace(cohort, cases=[replace(case, label=cohort.cases[donor].label) for case, donor in pairs])
