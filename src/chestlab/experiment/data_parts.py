"""What a run trained on and what it was tested on, as MLflow's datasets."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from chestlab import datasets
from chestlab.components import TARGET
from chestlab.datasets.base import PublicCorpus
from chestlab.errors import InputError
from chestlab.evaluation.participants import Profile
from chestlab.evaluation.result import Result
from chestlab.files import digest
from chestlab.screener.covariates import as_numbers
from chestlab.tracking.runs import Run

_UNNAMED = ("manifest", "folders")


def log_data(run: Run, result: Result, metadata: pd.DataFrame | None) -> tuple[str, str]:
    """Returns the name and digest of the part that the metrics were measured on."""
    study, people, config = result.study, result.participants, result.config
    assert people is not None
    data = config.get("dataset", {}) | {"name": study.dataset}
    # Not so when a model is adapted, or while a sweep ranks its runs inside a training part.
    held_out = not study.cross_validated and people["training_only"]["cases"] > 0
    other = config.get("evaluation", {}).get("test") if held_out else None
    tested, columns = _counts(people["tested"]), _columns(result, metadata)
    whole = _name(data)

    if result.fitted:
        trained = _counts(people["training_only"], *([] if held_out else [people["tested"]]))
        name = f"{whole} (training part)" if held_out and not other else whole
        own = digest(study.digest, study.folds_digest) if held_out else study.digest
        run.log_dataset(name, own, trained, source=_source(data), columns=columns)
    if isinstance(other, Mapping):
        data, name = other, _name(other)
    else:
        name = f"{whole} ({'test part' if held_out else 'out of fold'})" if result.fitted else whole
    own = study.test_digest or study.digest
    return run.log_dataset(name, own, tested, context="testing", source=_source(data), columns=columns)


def _name(data: Mapping[str, Any]) -> str:
    """Data that the user gave no name goes by its sheet's or folder's."""
    source = _source(data)
    return source.name if source and data.get("name") in _UNNAMED else str(data.get("name"))


def _source(data: Mapping[str, Any]) -> Path | None:
    """The sheet or folder. Data that is simulated, derived or in memory has none."""
    if given := data.get("path") or data.get("root"):
        return Path(str(given)).expanduser().resolve()
    package, _, name = str(data.get(TARGET)).rpartition(".")
    reader = getattr(datasets, name, None) if package == datasets.__name__ else None
    if isinstance(reader, type) and issubclass(reader, PublicCorpus):
        with suppress(InputError):  # only DVC's copy is here
            return reader().folder()  # type: ignore[call-arg]
    return None


def _columns(result: Result, metadata: pd.DataFrame | None) -> dict[str, str]:
    """With their types in MLflow. A result alone knows only the columns whose values the store may hold."""
    assert result.participants is not None
    eligible, study = result.participants["eligible"], result.study
    targets = [question.name or "label" for question in result.task.questions]
    known = {name: name in eligible["quartiles"] for name in [*eligible["levels"], *study.confounders]}
    if metadata is not None:
        known = {str(name): _holds_numbers(cells) for name, cells in metadata.items()}
    types = {name: "double" if is_number else "string" for name, is_number in known.items()}
    return {"audio": "binary"} | dict.fromkeys(["case", "subject", *targets], "string") | types


def _holds_numbers(cells: pd.Series) -> bool:
    return bool(as_numbers(cells).count() > (cells != "").sum() / 2)


def _counts(*profiles: Profile) -> dict[str, Any]:
    classes = {name: sum(profile["classes"][name] for profile in profiles) for name in profiles[0]["classes"]}
    cases = sum(profile["cases"] for profile in profiles)
    return {
        "num_rows": cases,
        "cases": cases,
        "subjects": sum(profile["subjects"] for profile in profiles),
        "classes": classes,
    } | ({"positive": list(classes.values())[1]} if len(classes) == 2 else {})
