"""Registering a sweep's winner, and finding a registered version."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mlflow.artifacts import download_artifacts
from mlflow.entities.model_registry import ModelVersion
from mlflow.exceptions import MlflowException

from chestlab.errors import DISCLAIMER, InputError
from chestlab.evaluation.main_metrics import main_metrics
from chestlab.files import safe_name
from chestlab.tracking.logged_models import model_to_register
from chestlab.tracking.model_copies import files_of
from chestlab.tracking.names import DESCRIPTION_LENGTH, storable_key, storable_text
from chestlab.tracking.runs import Run
from chestlab.tracking.store import Store, lock
from chestlab.tracking.tags import DATA, FOLDS, TESTED_ON, VERSIONS

_LOGGED_MODEL = re.compile(r"models:/(m-[0-9a-f]{32})/?")


class Registration(NamedTuple):
    name: str
    version: str
    alias: str | None
    reason: str

    @property
    def uri(self) -> str:
        return f"models:/{self.name}@{self.alias}" if self.alias else f"models:/{self.name}/{self.version}"


@dataclass(frozen=True)
class Version:
    store: Store
    entry: ModelVersion

    @property
    def number(self) -> str:
        return str(self.entry.version)

    @property
    def uri(self) -> str:
        return f"models:/{self.entry.name}/{self.number}"

    @property
    def tags(self) -> dict[str, str]:
        return dict(self.entry.tags)

    @cached_property
    def run(self) -> Run | None:
        """The run that made it, unless that has been deleted."""
        if not self.entry.run_id:  # it was registered by hand
            return None
        try:
            run = self.store.client.get_run(self.entry.run_id)
        except MlflowException as error:
            if error.error_code != "RESOURCE_DOES_NOT_EXIST":
                raise
            return None
        return Run.of(self.store, run) if run.info.lifecycle_stage == "active" else None

    def figure(self, metric: str) -> float:
        """Exact while its run is there, and then as its tag rounds it."""
        return self.run.metrics[metric] if self.run else float(self.tags[storable_key(metric)])


def register(
    winner: Run,
    *,
    card: str,
    marks: dict[str, str],
    title: Callable[[Version | None], tuple[str | None, str]],
) -> Registration:
    """Make the run's model a version. Repeating this after a crash adds nothing twice.

    ``title`` gives its alias and the reason, from the present champion. The version is made whole in one
    step and the alias moves last, so a champion is never half there.
    """
    client, name = winner.store.client, _model_name(winner.params["dataset"])
    with lock("registry"):
        try:
            client.create_registered_model(name, description=f"Screeners trained on {name}. {DISCLAIMER}")
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
        # Kept on the version, so that it can still be challenged when its run has been deleted.
        tags = {key: winner.tags[key] for key in (DATA, FOLDS)} | {"pipeline": winner.name}
        tags |= {key: storable_text(text) for key, text in marks.items()}
        shown = main_metrics(winner.params["metrics.select"], winner.metrics)
        tags |= {storable_key(metric): f"{winner.metrics[metric]:.3f}" for metric in shown}
        made_before = [v for v in client.search_model_versions(f"run_id = '{winner.id}'") if v.name == name]
        version = made_before[0] if made_before else _create_version(winner, name, tags, card)
        held_by = client.get_registered_model(name).aliases.get("champion")
        holder = client.get_model_version(name, held_by) if held_by else None
        alias, reason = title(
            Version(winner.store, holder) if holder and holder.run_id != winner.id else None
        )
        if alias:
            client.set_registered_model_alias(name, alias, version.version)
    return Registration(name, str(version.version), alias, reason)


def version_at(store: Store, reference: str) -> Version | None:
    """The registered version that a model's reference names. A folder names none."""
    if logged := _LOGGED_MODEL.fullmatch(reference):
        reference = f"runs:/{store.client.get_logged_model(logged[1]).source_run_id}/model"
    if reference.startswith("models:/"):
        return Version(store, _version(store, reference))
    run = re.fullmatch(r"runs:/(\w+)/model/?", reference)
    found = store.client.search_model_versions(f"run_id = '{run[1]}'") if run else []
    return Version(store, found[0]) if found else None


def note_test(version: Version, dataset: str, data_digest: str, finding: str) -> None:
    """A version lists every dataset that it was tested on. Digests tell two of one name apart."""
    key = storable_key(f"{TESTED_ON}{dataset}.{data_digest[:6]}")
    version.store.client.set_model_version_tag(
        version.entry.name, version.number, key, storable_text(finding)
    )


def download_model(store: Store, uri: str, folder: Path) -> Path:
    """Copy the model at a ``models:/`` or ``runs:/`` URI into ``folder``."""
    try:
        return Path(download_artifacts(_location(store, uri), dst_path=str(folder), tracking_uri=store.uri))
    except MlflowException as error:
        models = store.client.search_registered_models()
        known = [f"models:/{model.name}@{alias}" for model in models for alias in model.aliases]
        cure = f"The registry has: {', '.join(known)}." if known else "Run `chestlab train` to register one."
        raise InputError(f"{uri} cannot be loaded: {error.message.rstrip('.')}. {cure}") from error


def _model_name(dataset: str) -> str:
    """Long names are cut before `safe_name` would, so that two with one start do not share a model."""
    return safe_name(storable_text(dataset, 100))


def _create_version(winner: Run, name: str, tags: dict[str, str], card: str) -> ModelVersion:
    client, model = winner.store.client, model_to_register(winner)
    description = storable_text(card, DESCRIPTION_LENGTH)
    version = client.create_model_version(
        name, model.artifact_location, winner.id, tags, description=description, model_id=model.model_id
    )
    # The Models tab links to the version by this tag, which only a server sets by itself.
    link = json.dumps([{"name": name, "version": version.version}])
    client.set_logged_model_tags(model.model_id, {VERSIONS: link})
    return version


def _location(store: Store, uri: str) -> str:
    """Resolved here, since MLflow looks ``models:/`` up in its global store, whichever it is given."""
    if logged := _LOGGED_MODEL.fullmatch(uri):
        return str(store.client.get_logged_model(logged[1]).artifact_location)
    return files_of(store, _version(store, uri)) if uri.startswith("models:/") else uri


def _version(store: Store, uri: str) -> ModelVersion:
    if not (parts := re.fullmatch(r"models:/([^/@]+)(?:@(.+)|/(\d+|latest))", uri)):
        raise InputError(f"{uri} names no version. Write models:/NAME@champion or models:/NAME/3.")
    name, alias, version = parts.groups()
    if alias:
        version = store.client.get_model_version_by_alias(name, alias).version
    elif version == "latest":
        version = max(
            (int(entry.version) for entry in store.client.get_registered_model(name).latest_versions),
            default=1,
        )
    return store.client.get_model_version(name, version)
