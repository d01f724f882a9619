"""One MLflow run: writing to it, and reading it back."""

import getpass
import os
import tempfile
import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import mlflow.artifacts
import pandas as pd
from mlflow import entities

from chestlab.errors import DISCLAIMER, IncompatibleError, InputError
from chestlab.packages import missing_package
from chestlab.tracking.inputs import dataset_input
from chestlab.tracking.locks import living
from chestlab.tracking.names import (
    RUN_NAME_LENGTH,
    original_keys,
    restored,
    storable,
    storable_key,
    storable_text,
)
from chestlab.tracking.store import Store
from chestlab.tracking.tags import BAD_INPUT, DESCRIPTION, ERROR, FORMAT, PARENT, USER


class Measured(NamedTuple):
    """What some metrics are about: a logged model, on a dataset."""

    model_id: str
    dataset_name: str
    dataset_digest: str


@dataclass(frozen=True)
class Run:
    """A run, with what it held when it was read. Any key may be logged, and is read back as it was given."""

    store: Store
    id: str
    name: str
    status: str
    tags: dict[str, str]
    params: dict[str, str]
    metrics: dict[str, float]
    started: int  # milliseconds since 1970

    @classmethod
    def of(cls, store: Store, run: entities.Run) -> "Run":
        info, data = run.info, run.data
        tags, params, metrics = (restored(own, data.tags) for own in (data.tags, data.params, data.metrics))
        return cls(store, info.run_id, info.run_name, info.status, tags, params, metrics, info.start_time)

    @classmethod
    def create(cls, store: Store, name: str, tags: Mapping[str, str]) -> "Run":
        stamped = {FORMAT: "1", DESCRIPTION: DISCLAIMER, USER: _user(), **tags}
        created = store.client.create_run(
            store.experiment_id,
            tags=storable(stamped | original_keys(stamped)),
            run_name=storable_text(name, RUN_NAME_LENGTH),
        )
        return cls.of(store, created)

    @property
    def lock_name(self) -> str:
        """The lock that a job holds while it works on this run."""
        return f"run-{self.id}"

    def refreshed(self) -> "Run":
        return Run.of(self.store, self.store.client.get_run(self.id))

    def log(
        self,
        *,
        params: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float] | None = None,
        series: Mapping[str, Sequence[float]] | None = None,
        tags: Mapping[str, str] | None = None,
        step: int = 0,
        of: Measured | None = None,
    ) -> None:
        """``series`` are metrics with a value for each step from ``step`` on, such as an epoch or a fold."""
        now, subject = int(time.time() * 1000), of._asdict() if of else {}
        curves = {name: [value] for name, value in (metrics or {}).items()} | dict(series or {})
        params, tags = params or {}, tags or {}
        # The tags go first, so that no reader meets a key without its original.
        if originals := storable(original_keys([*curves, *params, *tags])):
            self.store.client.log_batch(self.id, tags=[entities.RunTag(*tag) for tag in originals.items()])
        self.store.client.log_batch(
            self.id,
            [
                entities.Metric(storable_key(key), float(value), now, own, **subject)
                for key, curve in curves.items()
                for own, value in enumerate(curve, step)
            ],
            [entities.Param(*param) for param in storable(params).items()],
            [entities.RunTag(*tag) for tag in storable(tags).items()],
        )

    def log_dataset(
        self,
        name: str,
        digest: str,
        profile: Mapping[str, Any],
        *,
        context: str = "training",
        source: Path | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> tuple[str, str]:
        """``columns`` gives each one's type in MLflow. Returns the name and the digest as they are stored."""
        used = dataset_input(name, digest, profile, context, source, columns or {})
        self.store.client.log_inputs(self.id, [used])
        return used.dataset.name, used.dataset.digest

    def log_table(self, name: str, table: pd.DataFrame) -> None:
        # As categories, or MLflow looks for an image in every cell.
        texts = [column for column in table if not pd.api.types.is_numeric_dtype(table[column])]
        self.store.client.log_table(self.id, table.astype(dict.fromkeys(texts, "category")), name)

    def log_folder(self, folder: Path) -> None:
        self.store.client.log_artifacts(self.id, str(folder))

    def log_text(self, name: str, text: str) -> None:
        self.store.client.log_text(self.id, text, name)

    def download(self, artifact: str, folder: Path) -> Path:
        """Copy one artifact, or all of them if it is empty, into ``folder``."""
        root = self.store.client.get_run(self.id).info.artifact_uri
        uri = f"{root}/{artifact}" if artifact else root
        return Path(
            mlflow.artifacts.download_artifacts(uri, dst_path=str(folder), tracking_uri=self.store.uri)
        )

    def read_text(self, artifact: str) -> str | None:
        """A file at the top of its artifacts, if it has that."""
        if all(file.path != artifact for file in self.store.client.list_artifacts(self.id)):
            return None
        with tempfile.TemporaryDirectory() as temporary:
            return self.download(artifact, Path(temporary)).read_text(encoding="utf-8")

    def end(self, status: str) -> None:
        self.store.client.set_terminated(self.id, status)

    def children(self, tags: Mapping[str, str] | None = None) -> list["Run"]:
        return search(self.store, {PARENT: self.id, **(tags or {})})

    @contextmanager
    def child(self, name: str, tags: Mapping[str, str]) -> Iterator["Run"]:
        child = Run.create(self.store, name, {PARENT: self.id, **tags})
        with living(child.lock_name), child.ending():
            yield child

    @contextmanager
    def ending(self) -> Iterator["Run"]:
        """However the block ends, the run does too: FINISHED, FAILED with its error, or KILLED."""
        try:
            yield self
        except IncompatibleError:
            self.end("KILLED")  # skipped, which is no failure
            raise
        except Exception as error:
            self.log(tags={ERROR: summarise(error), BAD_INPUT: str(isinstance(error, InputError)).lower()})
            self.end("FAILED")
            self.log_text("error.txt", traceback.format_exc())
            raise
        except BaseException:
            self.end("KILLED")
            raise
        if self.refreshed().status == "RUNNING":
            self.end("FINISHED")


def _user() -> str:
    try:
        return os.environ.get("MLFLOW_TRACKING_USERNAME") or getpass.getuser()
    except (KeyError, OSError):  # a container's user may have a number and no name
        return "unknown"


def summarise(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return missing_package(error) or f"{type(error).__name__}: {error}"


def search(store: Store, tags: Mapping[str, str], *, deleted_too: bool = False) -> list[Run]:
    """The runs with these tags, oldest first. Values are ids: users' text never enters a query."""
    assert all(value.isalnum() for value in tags.values())
    query = " AND ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items())
    runs, token, view = [], None, entities.ViewType.ALL if deleted_too else entities.ViewType.ACTIVE_ONLY
    while True:
        page = store.client.search_runs(
            [store.experiment_id], query, view, order_by=["start_time ASC"], page_token=token
        )
        runs += [Run.of(store, run) for run in page]
        if not (token := page.token):
            return runs
