"""Registering a sweep's winner, and deciding whether it is the champion."""

import re
from pathlib import Path
from typing import NamedTuple

from mlflow.artifacts import download_artifacts
from mlflow.entities.model_registry import ModelVersion
from mlflow.exceptions import MlflowException

from chestlab.errors import DISCLAIMER, InputError
from chestlab.evaluation.metrics import merit
from chestlab.files import safe_name
from chestlab.tracking.model_copies import copy_model, files_of
from chestlab.tracking.names import DESCRIPTION_LENGTH, storable_key, storable_text
from chestlab.tracking.runs import Run
from chestlab.tracking.store import Store, lock
from chestlab.tracking.tags import DATA, FOLDS


class Registration(NamedTuple):
    name: str
    version: str
    alias: str | None
    reason: str

    @property
    def uri(self) -> str:
        return f"models:/{self.name}@{self.alias}" if self.alias else f"models:/{self.name}/{self.version}"


def register(winner: Run, *, select: str, card: str) -> Registration:
    """Make the run's model a version, and give it an alias. Repeating this after a crash adds nothing twice.

    The version is made whole in one step and the alias moves last, so a champion is never half there.
    """
    client, name = winner.store.client, _model_name(winner.params["dataset"])
    with lock("registry"):
        try:
            client.create_registered_model(name, description=f"Screeners trained on {name}. {DISCLAIMER}")
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
        # Kept on the version, so that the contest still works when the holder's run has been deleted.
        tags = {key: winner.tags[key] for key in (DATA, FOLDS)} | {"pipeline": winner.name}
        tags |= {storable_key(k): repr(v) for k, v in winner.metrics.items() if f"{k}_low" in winner.metrics}
        made_before = [v for v in client.search_model_versions(f"run_id = '{winner.id}'") if v.name == name]
        version = made_before[0] if made_before else _create_version(winner, name, tags, card)
        held_by = client.get_registered_model(name).aliases.get("champion")
        holder = client.get_model_version(name, held_by) if held_by else None
        alias, reason = _contest(winner, holder, select)
        if alias:
            client.set_registered_model_alias(name, alias, version.version)
    return Registration(name, str(version.version), alias, reason)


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
    copy, description = copy_model(winner.store, winner.id), storable_text(card, DESCRIPTION_LENGTH)
    return winner.store.client.create_model_version(
        name, copy.artifact_location, winner.id, tags, description=description, model_id=copy.model_id
    )


def _location(store: Store, uri: str) -> str:
    """Resolved here, since MLflow looks ``models:/`` up in its global store, whichever it is given."""
    if not uri.startswith("models:/"):
        return uri
    if not (parts := re.fullmatch(r"models:/([^/@]+)(?:@(.+)|/(\d+|latest))", uri)):
        raise InputError(f"{uri} names no version. Write models:/NAME@champion or models:/NAME/3.")
    name, alias, version = parts.groups()
    if alias:
        version = store.client.get_model_version_by_alias(name, alias).version
    elif version == "latest":
        version = max(
            (int(one.version) for one in store.client.get_registered_model(name).latest_versions), default=1
        )
    return files_of(store, store.client.get_model_version(name, version))


def _contest(winner: Run, holder: ModelVersion | None, select: str) -> tuple[str | None, str]:
    if holder is None or holder.run_id == winner.id:
        return "champion", "no other version holds the title"
    rival = f"the champion, version {holder.version}"
    for key, what in ((DATA, "data"), (FOLDS, "folds")):
        if holder.tags.get(key) != winner.tags[key]:
            return "challenger", f"the {what} changed since {rival}, so their figures cannot be compared"
    ours, theirs = winner.metrics[select], float(holder.tags[storable_key(select)])
    figures = f"{rival}, on the same data and folds ({select} {ours:.3f} against {theirs:.3f})"
    if merit(select, ours) > merit(select, theirs):
        return "champion", f"it beats {figures}"
    return None, f"it does not beat {figures}"
