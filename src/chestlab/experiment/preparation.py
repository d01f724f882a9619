"""Reading and checking the data once for all the jobs that share it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from chestlab.datasets.base import Dataset
from chestlab.evaluation.audit import audit
from chestlab.evaluation.cases import recordings_of
from chestlab.evaluation.cohort import describe_exclusions
from chestlab.evaluation.study import Study
from chestlab.experiment.assembly import study_of
from chestlab.experiment.config import Config
from chestlab.experiment.provenance import dvc_tags
from chestlab.files import digest
from chestlab.notes import CAVEAT
from chestlab.screener.cache import Cache


@dataclass(frozen=True)
class Prepared:
    study: Study
    audit: dict[str, Any]
    dvc_tags: dict[str, str]

    def __str__(self) -> str:
        return introduction(self.study)


_latest: dict[str, Prepared] = {}


def prepare(config: Config, cache: Cache, attempt: str, dataset: Dataset | None = None) -> Prepared:
    """Remembered within one ``attempt`` at a sweep only, so that the next sees any edit to the data."""
    key = digest(attempt, [config[name] for name in ("dataset", "evaluation", "seed", "subsample")])
    if key not in _latest:
        study = study_of(config, cache, dataset)
        probed = list(recordings_of(study.cohort.cases))
        findings = audit(study.cohort.dataset, cache, probed).as_json()
        _latest.clear()
        _latest[key] = Prepared(study, findings, dvc_tags(heard.recording.path for heard in probed))
    return _latest[key]


def introduction(study: Study) -> str:
    """The data in a few lines, for the terminal."""
    cohort, task = study.cohort, study.cohort.task
    counts = task.class_counts(pd.DataFrame(task.label_columns(cohort.targets)))
    first = (
        f"{cohort.dataset.name}{' (simulated)' * cohort.dataset.simulated}: {len(cohort.cases)} cases of "
        f"{len(set(study.design.identities))} subjects; {counts}."
    )
    notes = (f"{'Note' if note.kind == CAVEAT else 'Warning'}: {note}" for note in study.notes)
    return "\n".join(filter(None, [first, describe_exclusions(cohort.excluded), *notes]))
