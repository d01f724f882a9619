"""Logging a result as an MLflow run."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from chestlab.components import flatten
from chestlab.errors import DISCLAIMER
from chestlab.evaluation.result import Result
from chestlab.experiment import artifacts
from chestlab.experiment.provenance import code_tags
from chestlab.files import write_json
from chestlab.groups import GROUPS
from chestlab.notes import Note
from chestlab.tracking import tags
from chestlab.tracking.runs import Run, search


@contextmanager
def open_child(
    sweep: Run, name: str, config: Mapping[str, Any], groups: tuple[str, ...] = GROUPS
) -> Iterator[Run]:
    """A child run with every setting as a parameter, and each group's option as a plain column."""
    with sweep.child(name, code_tags()) as run:
        options = {group: config[group]["name"] for group in groups if group in config}
        run.log(params=flatten({k: v for k, v in config.items() if k in groups or k not in GROUPS}) | options)
        yield run


def record(run: Run, result: Result, *, audit: dict[str, Any] | None, with_model: bool = True) -> None:
    """Its data, files and figures."""
    study = result.study
    if study.test_digest:
        result = _with_test_uses(run, result, study.test_digest)
    profile = {"cases": result.metrics["n_cases"], "positive": result.metrics["n_positive"]}
    run.log_dataset(study.dataset, study.digest, profile)
    with tempfile.TemporaryDirectory() as temporary:
        artifacts.write_result(folder := Path(temporary), result)
        if with_model:
            artifacts.write_model(folder, result)
        if audit is not None:
            write_json(folder / artifacts.AUDIT, audit)
        run.log_folder(folder)
    marks = {tags.LEAKY: result.leaky, tags.SIMULATED: study.simulated}
    run.log(
        metrics=result.metrics,
        series=_by_fold(result) | result.curves,
        tags={tags.DATA: study.digest, tags.FOLDS: study.folds_digest}
        | {mark: "true" for mark, applies in marks.items() if applies}
        | {tags.DESCRIPTION: "\n\n".join([DISCLAIMER, *result.notes])},
    )


def _with_test_uses(run: Run, result: Result, test_digest: str) -> Result:
    """Every look at a test set spends some of it, even one in a run that was deleted since."""
    run.log(tags={tags.TEST_SET: test_digest})
    uses = len(search(run.store, {tags.TEST_SET: test_digest}, deleted_too=True))
    reused = Note(
        "test_reused",
        f"This test set has been used {uses} times in this store. A choice that followed an earlier look at "
        "it makes these figures too high.",
    )
    return replace(
        result, metrics=result.metrics | {"test_uses": uses}, notes=[*result.notes, *[reused] * (uses > 1)]
    )


def _by_fold(result: Result) -> dict[str, list[float]]:
    names = dict.fromkeys(name for fold in result.by_fold for name in fold)
    return {f"by_fold/{name}": [fold.get(name, float("nan")) for fold in result.by_fold] for name in names}
