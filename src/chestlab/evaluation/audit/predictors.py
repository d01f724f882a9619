"""Findings about columns and technical properties that predict the label without the disease."""

import re
import shlex
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from chestlab.errors import suggest
from chestlab.evaluation.audit.association import Association, by_level, either_way
from chestlab.evaluation.audit.findings import Finding
from chestlab.evaluation.cases import Case
from chestlab.evaluation.columns import PROPERTIES, case_values
from chestlab.evaluation.strata import banded
from chestlab.screener.covariates import as_numbers
from chestlab.tables import column_key
from chestlab.tasks import Task

_MIN_AUROC = 0.6
_FALSE_ALARMS = 0.05  # for the whole audit, shared out among the columns


def predictor_findings(cases: Sequence[Case], task: Task, named: Sequence[str]) -> Iterator[Finding]:
    """``named`` are the dataset's confounders. Each class is set against the rest."""
    values = case_values(cases, PROPERTIES)
    values = values.drop(columns=[name for name in values if column_key(name) in _question_keys(task)])
    known, confounders = {column_key(name): name for name in values}, []
    for name in map(column_key, named):
        if name in known:
            confounders.append(known[name])
        else:
            message = f"dataset.confounders names '{name}', which is not a column. {suggest(name, known)}"
            yield Finding("unknown_confounder", "error", message)
    own = {name for case in cases for heard in case.recordings for name in heard.recording.metadata}
    subjects = pd.factorize(np.array([case.subject for case in cases]))[0]
    targets = np.array([case.label for case in cases]).reshape(len(cases), -1)
    for (question, classes), labels in zip(task.questions, targets.T, strict=True):
        rows = labels >= 0
        for label in range(len(classes) == 2, len(classes)):
            target = f"'{classes[label]}'" if question or len(classes) > 2 else "the label"
            if np.ptp(is_class := (labels[rows] == label).astype(int)) if rows.any() else False:
                table = values[rows].reset_index(drop=True)
                yield from _predictors(table, is_class, subjects[rows], confounders, own, target)


def _question_keys(task: Task) -> set[str]:
    return {column_key(question.name) for question in task.questions}


def _predictors(
    values: pd.DataFrame,
    labels: np.ndarray,
    subjects: np.ndarray,
    confounders: list[str],
    own: set[str],
    target: str,
) -> Iterator[Finding]:
    columns = banded(values)
    strata = _strata(columns, confounders)
    if not _has_pairs(strata, labels):
        message = (
            f"No positive and negative case agree on {' and '.join(confounders)}, so the confounder equals "
            f"{target} and no model can tell them apart. Record both classes under each of its values."
        )
        yield Finding("confounder_equals_label", "error", message, {"columns": confounders})

    varying = [name for name in columns if columns[name].nunique() > 1]

    def predicts(name: str, groups: np.ndarray) -> float | None:
        """The column's AUROC within groups, if that is high and more than chance."""
        found: list[Association] = [by_level(columns[name], labels, subjects, groups)]
        if np.isfinite(numbers := as_numbers(values[name]).to_numpy()).mean() > 0.9:
            kept = np.isfinite(numbers)
            found.append(either_way(numbers[kept], labels[kept], subjects[kept], groups[kept]))
        # A perfect prediction is worth a word even from too few subjects to rule out chance.
        sure = [a for a, p in found if p < _FALSE_ALARMS / len(varying) or (a == 1 and p < _FALSE_ALARMS)]
        return max(sure) if sure and max(sure) >= _MIN_AUROC else None

    pooled = {name: auroc for name in varying if (auroc := predicts(name, np.zeros_like(strata)))}
    for name, auroc in sorted(pooled.items(), key=lambda item: -item[1]):
        what = f"The column '{name}'" if name in own else f"The recordings' {name.replace('_', ' ')}"
        override = f"dataset.confounders=[{','.join(map(_quoted, dict.fromkeys([*confounders, name])))}]"
        controlled = name in confounders or predicts(name, strata) is None
        if name in confounders:
            advice = f"It is a confounder, and the matched AUROC controls for it ({override})."
        elif controlled:
            advice = f"It does not among cases that agree on {' and '.join(confounders)}."
        elif _has_pairs(_strata(columns, [name]), labels):
            advice = f"Unless it is a sign of the disease, control for it: {shlex.quote(override)}."
        else:
            advice = f"It equals the label, so even {shlex.quote(override)} has no cases to compare."
        yield Finding(
            "confounder",
            "note" if controlled and name not in confounders else "warning",
            f"{what} predicts {target}, with AUROC {auroc:.2f}. {advice}",
            {"column": name, "auroc": round(auroc, 4), "override": override, "controlled": controlled},
        )


def _strata(columns: pd.DataFrame, names: Sequence[str]) -> np.ndarray:
    return np.asarray(columns.groupby(list(names)).ngroup() if names else np.zeros(len(columns), int))


def _has_pairs(strata: np.ndarray, labels: np.ndarray) -> bool:
    return bool(np.isin(strata[labels == 1], strata[labels == 0]).any())


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) else '"{}"'.format(name.replace('"', r"\""))
