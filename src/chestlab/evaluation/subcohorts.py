"""Cohorts made from other cohorts: thinned, joined or shuffled."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from chestlab.errors import InputError
from chestlab.evaluation.cohort import Cohort, Exclusion
from chestlab.evaluation.duplicates import similar_pairs


def thin_positives(cohort: Cohort, fraction: float, seed: int) -> Cohort:
    """Drop positive subjects at random until they are ``fraction`` of all subjects."""
    positive = np.unique(cohort.subjects[cohort.labels == 1])
    total = len(np.unique(cohort.subjects))
    if not 0 < fraction <= len(positive) / total or fraction == 1:
        raise InputError(
            f"subsample.positive_fraction is {fraction}; it can only lower the share of positive subjects, "
            f"so set it between 0 and {len(positive) / total:.2f}."
        )
    keep = round((total - len(positive)) * fraction / (1 - fraction))
    dropped = set(np.random.default_rng(seed).permutation(positive)[keep:])
    note = f"Thinned at random to {keep} of {len(positive)} positive subjects."
    cases = [case for case in cohort.cases if case.subject not in dropped]
    return replace(cohort, cases=cases, notes=[*cohort.notes, note])


def with_test_corpus(training: Cohort, test: Cohort) -> Cohort:
    """Both corpora as one cohort, less the test subjects whose audio is also in the training corpus."""
    heard = [
        (side, case.subject, one.facts)
        for side, cohort in enumerate((training, test))
        for case in cohort.cases
        for one in case.recordings
    ]
    linked = DisjointSet(one[:2] for one in heard)
    for first, second in similar_pairs([facts for *_, facts in heard]):
        linked.merge(heard[first][:2], heard[second][:2])
    seen = {
        subject for group in linked.subsets() if min(group)[0] == 0 for side, subject in group if side == 1
    }
    repeats = [
        Exclusion(
            str(one.recording.path), case.name, "in_training_corpus", "this subject's audio was trained on"
        )
        for case in test.cases
        if case.subject in seen
        for one in case.recordings
    ]
    notes = [*training.notes, f"Tested on {test.dataset.name}.", *test.notes]
    if shared := (set(training.subjects) & set(test.subjects)) - seen:
        notes.append(
            f"{len(shared)} subject ids occur in both corpora, and are taken to be different people."
        )
    held_out = [replace(case, held_out=True) for case in test.cases if case.subject not in seen]
    return replace(
        training,
        cases=[*training.cases, *held_out],
        excluded=[*training.excluded, *test.excluded, *repeats],
        notes=list(dict.fromkeys(notes)),
        confounders=test.confounders,
    )


def with_shuffled_labels(cohort: Cohort, rng: np.random.Generator) -> Cohort:
    """Labels swapped between like subjects of one stratum, so that only the link to the sound is broken.

    Events are shuffled within their subject, who has both classes.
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
    labels = cohort.labels.copy()
    for blocks in exchangeable.values():
        labels[np.array(blocks)] = cohort.labels[rng.permutation(np.array(blocks))]
    return replace(
        cohort, cases=[replace(case, label=int(y)) for case, y in zip(cohort.cases, labels, strict=True)]
    )
