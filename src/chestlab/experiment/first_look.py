"""Mistakes in a dataset's settings, found before the seconds that the libraries of a sweep take to load."""

from chestlab.components import TARGET, build
from chestlab.datasets.base import MEASURED, Dataset, PublicCorpus
from chestlab.datasets.folders import Folders
from chestlab.datasets.labelling import labelling_of
from chestlab.datasets.manifest import Manifest
from chestlab.datasets.simulated import SimulatedCorpus
from chestlab.experiment.config import Config


def check_names(config: Config) -> None:
    """Refuse a label or a column that the data lacks."""
    if TARGET not in config["dataset"] or not _lists_quickly(
        dataset := build(config["dataset"], key="dataset")
    ):
        return
    recordings = dataset.read().recordings
    if dataset.unit == "case" or any(recording.annotations for recording in recordings):
        labelling_of(dataset, recordings)

    from chestlab.evaluation.columns import name_among  # which a wrong label need not wait for

    columns = list(dict.fromkeys(name for recording in recordings for name in recording.metadata))
    for key in ("confounders", "covariates"):
        for name in vars(dataset)[key]:
            if name not in MEASURED:
                name_among(columns, name, f"dataset.{key}")


def _lists_quickly(dataset: Dataset) -> bool:
    """The sweep lists it again. A corpus may decode its audio to find events, and so may other classes."""
    is_of_cases = isinstance(dataset, PublicCorpus) and dataset.unit == "case"
    return is_of_cases or isinstance(dataset, Manifest | Folders | SimulatedCorpus)
