"""A dataset as MLflow shows it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mlflow.entities import Dataset, DatasetInput, InputTag
from mlflow.types import ColSpec, Schema

from chestlab.tracking.names import DATASET_NAME_LENGTH, storable_text


def dataset_input(
    name: str,
    digest: str,
    profile: Mapping[str, Any],
    context: str,
    source: Path | None,
    columns: Mapping[str, str],
) -> DatasetInput:
    schema = Schema([ColSpec(kind, column) for column, kind in columns.items()]) if columns else None
    dataset = Dataset(
        storable_text(name, DATASET_NAME_LENGTH),
        digest,
        "local" if source else "code",
        json.dumps({"uri": str(source)} if source else {"tags": {}}),
        schema=json.dumps({"mlflow_colspec": schema.to_dict()}) if schema else None,
        profile=json.dumps(profile),
    )
    return DatasetInput(dataset, [InputTag("mlflow.data.context", context)])
