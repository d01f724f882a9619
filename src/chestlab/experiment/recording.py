"""Logging a result as an MLflow run."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from chestlab.components import flatten
from chestlab.errors import DISCLAIMER
from chestlab.evaluation.main_metrics import main_metrics
from chestlab.evaluation.result import Result
from chestlab.experiment import artifacts
from chestlab.experiment.data_parts import log_data
from chestlab.experiment.provenance import code_tags
from chestlab.files import write_json
from chestlab.groups import GROUPS
from chestlab.notes import Note
from chestlab.tracking import tags
from chestlab.tracking.logged_models import log_model, log_use
from chestlab.tracking.runs import Measured, Run, search


@contextmanager
def open_child(
    sweep: Run, name: str, config: Mapping[str, Any], groups: tuple[str, ...] = GROUPS
) -> Iterator[Run]:
    """A child run with every setting as a parameter, and each group's option as a plain column."""
    with sweep.child(name, code_tags()) as run:
        settings = flatten({k: v for k, v in config.items() if k in groups or k not in GROUPS})
        run.log(params=settings | _options(config, groups))
        yield run


def record(
    run: Run,
    result: Result,
    *,
    audit: dict[str, Any] | None,
    with_model: bool = True,
    metadata: pd.DataFrame | None = None,
    given_model: str | None = None,
) -> None:
    """Its data, files, model and figures.

    Of the cases' ``metadata``, only the columns' names and types are logged. ``given_model`` is the logged
    model that was tested or adapted.
    """
    study = result.study
    if study.test_digest:
        result = _with_test_uses(run, result, study.test_digest)
    tested_on, description = log_data(run, result, metadata), {tags.DESCRIPTION: _description(result)}
    if given_model:
        log_use(run, given_model)
    model = None if result.fitted else given_model
    with tempfile.TemporaryDirectory() as temporary:
        artifacts.write_result(folder := Path(temporary), result)
        if with_model:
            artifacts.write_model(folder, result)
        if audit is not None:
            write_json(folder / artifacts.AUDIT, audit)
        run.log_folder(folder)
        if with_model and not result.leaky:  # or its inflated figures would top the Models tab
            model = log_model(run, folder / artifacts.MODEL, params=_options(result.config), tags=description)
    run.log_table(artifacts.PREDICTIONS_TABLE, artifacts.predictions(result))

    # The Models tab has a column for every metric of a model, so it is given the main ones alone.
    main = {name: result.metrics[name] for name in main_metrics(result.scoring.select, result.metrics)}
    run.log(metrics=main, of=Measured(model, *tested_on) if model and not result.leaky else None)
    marks = {tags.LEAKY: result.leaky, tags.SIMULATED: study.simulated}
    run.log(
        metrics={name: value for name, value in result.metrics.items() if name not in main},
        series=_by_fold(result) | result.curves,
        tags={tags.DATA: study.digest, tags.FOLDS: study.folds_digest}
        | {mark: "true" for mark, applies in marks.items() if applies}
        | description,
    )


def _options(config: Mapping[str, Any], groups: tuple[str, ...] = GROUPS) -> dict[str, str]:
    return {group: config[group]["name"] for group in groups if group in config}


def _description(result: Result) -> str:
    verdict = result.verdict
    headline = f"{result.name} on {result.study.title}: {verdict.headline}"
    return "\n\n".join([headline, *verdict.conclusions, DISCLAIMER, *result.notes])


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
