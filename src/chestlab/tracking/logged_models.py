"""A run's model as one of MLflow's logged models: a copy that has metrics, and outlives the run."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from mlflow.entities import LoggedModel, LoggedModelInput, LoggedModelOutput
from mlflow.exceptions import MlflowException

from chestlab.tracking.model_copies import copy_model
from chestlab.tracking.names import storable
from chestlab.tracking.runs import Run
from chestlab.tracking.tags import USER


def log_model(run: Run, folder: Path, *, params: Mapping[str, str], tags: Mapping[str, str]) -> str:
    """Returns the model's id."""
    client, name = run.store.client, re.sub(r"""[/:.%"']""", "_", run.name)  # which MLflow refuses there
    origin = {key: value for key, value in run.tags.items() if key.startswith(("mlflow.source.", USER))}
    model = client.create_logged_model(
        run.store.experiment_id, name, run.id, origin | storable(tags), storable(params), "screener"
    )
    client.log_model_artifacts(model.model_id, str(folder))
    client.finalize_logged_model(model.model_id, "READY")
    client.log_outputs(run.id, [LoggedModelOutput(model.model_id, step=0)])
    return str(model.model_id)


def log_use(run: Run, model_id: str) -> None:
    run.store.client.log_inputs(run.id, models=[LoggedModelInput(model_id)])


def model_of(run: Run) -> LoggedModel | None:
    """None if the run is from before runs had one, or if it was deleted."""
    client = run.store.client
    outputs = client.get_run(run.id).outputs
    if not (outputs and outputs.model_outputs):
        return None
    try:
        return client.get_logged_model(outputs.model_outputs[0].model_id)
    except MlflowException as error:
        if error.error_code != "RESOURCE_DOES_NOT_EXIST":
            raise
        return None


def model_to_register(winner: Run) -> LoggedModel:
    """Its files are copied again, since the winner's card has gained the verdict on the whole sweep."""
    if (model := model_of(winner)) is None:
        return copy_model(winner.store, winner.id)
    with tempfile.TemporaryDirectory() as temporary:
        winner.store.client.log_model_artifacts(
            model.model_id, str(winner.download("model", Path(temporary)))
        )
    return model
