"""Judging a model that was built elsewhere, from a table of its scores."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from chestlab.errors import InputError, suggest
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.cross_validation import prediction_table
from chestlab.evaluation.evaluate import Config, measure
from chestlab.evaluation.result import Result
from chestlab.evaluation.study import Study
from chestlab.notes import CAVEAT, Note
from chestlab.tables import Record, Table, column_key, from_frame, read_table, require_columns
from chestlab.tasks import UNKNOWN
from chestlab.tasks.base import NO_SCORE
from chestlab.tasks.decision import Aim, Decision

_KEYS = ("case", "path", "file")
_EMPTY = ("", "na", "n/a", "nan", "null", "none", "-")


def evaluate_scores(
    study: Study, scores: Path | pd.DataFrame, name: str, config: Config, *, threshold: float | None = None
) -> Result:
    """
    Parameters
    ----------
    scores
        A row for each ``case``, or each ``path``, with the ``score`` columns of predictions.csv. A case's
        recordings are pooled as ``config`` says.
    threshold
        By default 0.5 for probabilities, and for other scores Youden's, chosen out of fold.
    """
    if config["metrics"].get("robustness"):
        raise InputError("metrics.robustness needs a model to run, and these are scores. Set it to false.")
    cohort, task = study.cohort, study.cohort.task
    # Which of its columns the task writes a class's probability in, or else the first class's is the rest.
    blank = pd.DataFrame(
        task.label_columns(cohort.targets) | task.decision_columns(list(cohort.targets.T.clip(0) * 1.0))
    )
    columns = [column for _, column, _ in task.one_against_rest(blank).values()]
    values = _by_case(_read(scores, columns), columns, cohort, config.get("pooling", "mean"))
    scored = np.isfinite(values).all(axis=1)
    if not scored[study.design.tested].any():
        raise InputError(f"{name} has no score for any case that is tested. Check its column '{columns[0]}'.")
    chances = bool(((values[scored] >= 0) & (values[scored] <= 1)).all())
    values = np.where(scored[:, np.newaxis], values, np.median(values[scored], axis=0))
    by_question = (
        [np.column_stack([1 - own, own]) for own in values.T]
        if len(columns) == len(task.questions)
        else [values]
    )

    by_split = []
    for train, test in study.design.splits:
        decisions = []
        for index, (question, own) in enumerate(zip(task.questions, by_question, strict=True)):
            known = train[scored[train] & (cohort.targets[train, index] != UNKNOWN)]
            if own.shape[1] > 2:
                decision = Decision(weights=[1.0] * own.shape[1])
            elif chances or threshold is not None:
                decision = Decision(0.5 if threshold is None else threshold)
            elif len(set(cohort.targets[known, index])) == 2:
                decision = Aim().fit(question, own[known], cohort.targets[known, index])
            else:
                raise InputError(f"The scores of {name} are not probabilities. Give their --threshold.")
            decisions.append(np.where(scored[test], decision(own[test]), np.nan))
        found = task.score_columns([own[test] for own in by_question]) | task.decision_columns(decisions)
        found |= {"status": np.where(scored[test], "ok", NO_SCORE), "predicted_at_half": found["predicted"]}
        by_split.append(pd.DataFrame(found, index=test))
    result = measure(study, prediction_table(study.design, by_split), name, config, cross_validated=False)

    rule = (
        "chosen out of fold" if threshold is None and not chances else 0.5 if threshold is None else threshold
    )
    said = (
        "chestlab cannot tell whether these scores were made without the cases' labels. The threshold is "
        f"{rule}."
    )
    metrics = {key: value for key, value in result.metrics.items() if chances or not key.startswith("brier")}
    return replace(result, metrics=metrics, notes=[*result.notes, Note(CAVEAT, said)])


def _read(scores: Path | pd.DataFrame, columns: Sequence[str]) -> Table:
    cure = f"A table of scores needs the column case or path, and {', '.join(columns)}."
    if isinstance(scores, pd.DataFrame):
        require_columns(table := from_frame(scores, name="The scores"), list(map(column_key, columns)), cure)
    else:
        table = read_table(scores, required=columns, cure=cure)
    if not set(_KEYS) & set(table.columns):
        raise InputError(f"{table.path} does not say whose each score is. {cure}")
    return table


def _by_case(table: Table, columns: Sequence[str], cohort: Cohort, pooling: str) -> np.ndarray:
    """``(cases, columns)``, with NaN for a case that has no score."""
    key = next(name for name in _KEYS if name in table.columns)
    owners = _cases_by_name(cohort) if key == "case" else _cases_by_path(cohort)
    rows, found = dict[str, int](), defaultdict(list)
    for record in table.records:
        written = table.filled(record, key)
        matches = owners.get(written if key == "case" else _plain_path(written)) or _by_ending(
            owners, written, key
        )
        if len(matches) != 1:
            problem = (
                f"which fits {len(matches)} of them"
                if matches
                else f"which is not among them. {suggest(written, owners) if key == 'case' else ''}"
            )
            raise InputError(
                f"{table.path}, row {record.number} has the {key} '{written}'. The dataset's {key}s must be "
                "named "
                f"one by one, and this is one {problem}".rstrip(". ")
                + ". Correct the row or remove it."
            )
        ((identity, case),) = matches.items()
        if (earlier := rows.setdefault(identity, record.number)) != record.number:
            raise InputError(
                f"{table.path} repeats the {key} '{written}', in rows {earlier} and {record.number}. Keep "
                "one."
            )
        if case is not None and np.isfinite(own := [_number(table, record, name) for name in columns]).all():
            found[case].append(own)
    values = np.full((len(cohort.cases), len(columns)), np.nan)
    for position, scores in found.items():
        values[position] = np.max(scores, axis=0) if pooling == "max" else np.mean(scores, axis=0)
    return values


Owners = dict[str, dict[str, int | None]]
"""By each way to name it: what it names, with its case's position, or None if the cohort left it out."""


def _cases_by_name(cohort: Cohort) -> Owners:
    owners: Owners = {exclusion.case: {exclusion.case: None} for exclusion in cohort.excluded}
    named: Owners = defaultdict(dict)
    for position, case in enumerate(cohort.cases):
        named[case.name][str(position)] = position
    return owners | named


def _cases_by_path(cohort: Cohort) -> Owners:
    """A file may be named by any ending of its path, with or without its extension."""
    if cohort.dataset.unit == "event":
        raise InputError("With dataset.unit=event, scores need the column case, as in predictions.csv.")
    files: dict[str, int | None] = {exclusion.file: None for exclusion in cohort.excluded}
    files |= {
        str(heard.recording.path): k for k, case in enumerate(cohort.cases) for heard in case.recordings
    }
    owners: Owners = defaultdict(dict)
    for file, case in files.items():
        parts = _plain_path(str(Path(file).absolute())).split("/")
        for ending in ("/".join(parts[start:]) for start in range(len(parts))):
            owners[ending][file] = owners[ending.removesuffix(PurePosixPath(ending).suffix)][file] = case
    return owners


def _by_ending(owners: Owners, written: str, key: str) -> dict[str, int | None]:
    """A path from another computer is known by its longest ending that fits."""
    parts = _plain_path(written).split("/") if key != "case" else []
    return next(filter(None, (owners.get("/".join(parts[start:])) for start in range(len(parts)))), {})


def _plain_path(written: str) -> str:
    return PurePosixPath(written.replace("\\", "/")).as_posix()


def _number(table: Table, record: Record, column: str) -> float:
    if (cell := record[column_key(column)]).casefold() in _EMPTY:
        return np.nan
    try:
        return float(np.asarray_chkfinite(float(cell.replace(",", "."))))
    except ValueError as error:
        raise InputError(
            f"{table.path}, row {record.number} has the {column} '{cell}'. Give a number, or leave it empty."
        ) from error
