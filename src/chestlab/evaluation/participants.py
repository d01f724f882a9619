"""Who was in a study, as counts and quartiles that may be stored and published."""

from collections.abc import Callable, Mapping
from typing import TypedDict

import numpy as np
import pandas as pd

from chestlab.evaluation.cases import recordings_of
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.columns import name_among
from chestlab.evaluation.design import Design
from chestlab.evaluation.strata import MOST_LEVELS, is_continuous
from chestlab.screener.covariates import as_numbers
from chestlab.tasks import Task

LEFT_OUT_GROUP = "group left out"


class Profile(TypedDict):
    """Of some cases. ``levels`` and ``quartiles`` are by metadata column."""

    cases: int
    subjects: int
    classes: dict[str, int]
    levels: dict[str, dict[str, int]]
    quartiles: dict[str, list[float]]


class Participants(TypedDict):
    """``by_class`` and ``by_site`` are of the tested cases, and the latter is by column and then by value."""

    recordings: int
    eligible: Profile
    tested: Profile
    training_only: Profile
    unused: Profile
    by_class: dict[str, Profile]
    by_site: dict[str, dict[str, Profile]]


def participants_of(design: Design) -> Participants:
    cohort, everyone = design.cohort, np.arange(len(design.cohort.cases))
    columns = shareable_columns(cohort)
    numbers = {
        name: as_numbers(cohort.values[name]) for name in columns if is_continuous(cohort.values[name])
    }
    people = cohort.subjects if design.people is None else design.people
    cases = pd.DataFrame({"subject": people, **cohort.task.label_columns(cohort.targets)})
    profile = profiler(cohort.task, cases, columns, numbers)

    tested = np.isin(everyone, design.tested)
    trained = np.isin(everyone, np.concatenate([design.train, *(split.train for split in design.splits)]))
    confounders = (
        name_among(list(cohort.columns), name, "dataset.confounders") for name in cohort.confounders
    )
    sites = {
        name: {
            value: tested & (columns[name] == value).to_numpy() for value in columns[name][tested].unique()
        }
        for name in confounders
        if name in columns
    }
    if design.groups:
        tests = (np.isin(everyone, split.test) for split in design.splits)
        sites = {LEFT_OUT_GROUP: dict(zip(design.groups, tests, strict=False))}
    return Participants(
        recordings=len(list(recordings_of(cohort.cases))),
        eligible=profile(everyone >= 0),
        tested=profile(tested),
        training_only=profile(trained & ~tested),
        unused=profile(~trained & ~tested),
        by_class={name: profile(tested & own) for name, own in class_members(cohort.task, cases).items()},
        by_site={
            name: {str(value): profile(own) for value, own in masks.items()} for name, masks in sites.items()
        },
    )


def subgroups_of(cohort: Cohort, predictions: pd.DataFrame) -> dict[str, list[str]]:
    tested = shareable_columns(cohort).loc[predictions.index]
    return {str(name): tested[name].tolist() for name in tested if tested[name].nunique() > 1}


def shareable_columns(cohort: Cohort) -> pd.DataFrame:
    """Those with a few values that subjects share, which keeps names and notes out of the tracking store."""
    most, kept = min(MOST_LEVELS, len(cohort.cases) // 4), []
    for name, column in cohort.columns.items():
        subjects = pd.Series(cohort.subjects).groupby(column).nunique()
        if 1 < len(subjects) <= most and (subjects.drop("", errors="ignore") > 1).mean() >= 0.5:
            kept.append(name)
    return cohort.columns[kept]


def profiler(
    task: Task, cases: pd.DataFrame, columns: pd.DataFrame, numbers: Mapping[str, pd.Series]
) -> Callable[[np.ndarray], Profile]:
    """What gives the profile of a mask. Each table has a row for each case."""
    members = class_members(task, cases)

    def profile(mask: np.ndarray) -> Profile:
        known = {name: column[mask].dropna() for name, column in numbers.items()}
        return Profile(
            cases=int(mask.sum()),
            subjects=int(cases.subject[mask].nunique()),
            classes={name: int((own & mask).sum()) for name, own in members.items()},
            levels={str(name): columns[name][mask].value_counts().to_dict() for name in columns},
            quartiles={
                name: own.quantile([0.25, 0.5, 0.75]).tolist() for name, own in known.items() if len(own)
            },
        )

    return profile


def class_members(task: Task, cases: pd.DataFrame) -> dict[str, np.ndarray]:
    """A mask for each class of each question, from the columns of `Task.label_columns`."""
    return {
        name: (cases[f"label_{question}" if question else "label"] == label).to_numpy()
        for question, classes in task.questions
        for label, name in enumerate(classes)
    }
