"""One MLflow run: writing to it, and reading it back."""

import json
import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mlflow.artifacts
from mlflow import entities

from chestlab.errors import DISCLAIMER, IncompatibleError, InputError
from chestlab.tracking.store import Store
from chestlab.tracking.tags import BAD_INPUT, DESCRIPTION, ERROR, FORMAT, PARENT


@dataclass(frozen=True)
class Run:
    """A run, with what it held when it was read."""

    store: Store
    id: str
    name: str
    status: str
    tags: dict[str, str]
    params: dict[str, str]
    metrics: dict[str, float]

    @classmethod
    def of(cls, store: Store, run: entities.Run) -> "Run":
        info, data = run.info, run.data
        return cls(store, info.run_id, info.run_name, info.status, data.tags, data.params, data.metrics)

    @classmethod
    def create(cls, store: Store, name: str, tags: Mapping[str, str]) -> "Run":
        stamped = {FORMAT: "1", DESCRIPTION: DISCLAIMER, **tags}
        return cls.of(store, store.client.create_run(store.experiment_id, tags=stamped, run_name=name))

    def refreshed(self) -> "Run":
        return Run.of(self.store, self.store.client.get_run(self.id))

    def log(
        self,
        *,
        params: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float] | None = None,
        series: Mapping[str, Sequence[float]] | None = None,
        tags: Mapping[str, str] | None = None,
    ) -> None:
        """``series`` are metrics with a value for each step, such as an epoch or a fold."""
        now = int(time.time() * 1000)
        curves = {name: [value] for name, value in (metrics or {}).items()} | dict(series or {})
        self.store.client.log_batch(
            self.id,
            [
                entities.Metric(k, float(v), now, step)
                for k, curve in curves.items()
                for step, v in enumerate(curve)
            ],
            [entities.Param(key, str(value)) for key, value in (params or {}).items()],
            [entities.RunTag(key, value) for key, value in (tags or {}).items()],
        )

    def log_dataset(self, name: str, digest: str, profile: Mapping[str, Any]) -> None:
        dataset = entities.Dataset(
            name, digest, "code", json.dumps({"tags": {}}), profile=json.dumps(profile)
        )
        context = entities.InputTag("mlflow.data.context", "training")
        self.store.client.log_inputs(self.id, [entities.DatasetInput(dataset, [context])])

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

    def end(self, status: str) -> None:
        self.store.client.set_terminated(self.id, status)

    def children(self, tags: Mapping[str, str] | None = None) -> list["Run"]:
        return search(self.store, {PARENT: self.id, **(tags or {})})

    @contextmanager
    def child(self, name: str, tags: Mapping[str, str]) -> Iterator["Run"]:
        with Run.create(self.store, name, {PARENT: self.id, **tags}).ending() as child:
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
            self.log(
                tags={ERROR: summarise(error)[:4000], BAD_INPUT: str(isinstance(error, InputError)).lower()}
            )
            self.end("FAILED")
            self.log_text("error.txt", traceback.format_exc())
            raise
        except BaseException:
            self.end("KILLED")
            raise
        if self.refreshed().status == "RUNNING":
            self.end("FINISHED")


def summarise(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def search(store: Store, tags: Mapping[str, str]) -> list[Run]:
    """The runs with these tags, oldest first. Values are ids: users' text never enters a query."""
    assert all(value.isalnum() for value in tags.values())
    query = " AND ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items())
    runs, token = [], None
    while True:
        page = store.client.search_runs(
            [store.experiment_id], query, order_by=["start_time ASC"], page_token=token
        )
        runs += [Run.of(store, run) for run in page]
        if not (token := page.token):
            return runs
