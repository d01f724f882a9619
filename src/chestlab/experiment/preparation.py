"""Reading and checking the data once for all the jobs that share it."""

from dataclasses import dataclass
from typing import Any

from chestlab.datasets.base import Dataset
from chestlab.evaluation.audit import audit
from chestlab.evaluation.study import Study, describe_exclusions
from chestlab.experiment.assembly import study_of
from chestlab.experiment.config import Config
from chestlab.experiment.provenance import dvc_tags
from chestlab.files import digest
from chestlab.screener.cache import Cache


@dataclass(frozen=True)
class Prepared:
    study: Study
    audit: dict[str, Any]
    dvc_tags: dict[str, str]

    def __str__(self) -> str:
        cohort = self.study.cohort
        negative, positive = cohort.classes.names
        counts = (
            f"{cohort.dataset.name}{' (simulated)' * cohort.dataset.simulated}: {len(cohort.cases)} cases of "
            f"{len(set(cohort.subjects))} subjects; {cohort.labels.sum()} positive ({positive}), "
            f"{(1 - cohort.labels).sum()} negative ({negative})."
        )
        return "\n".join(
            filter(None, [counts, describe_exclusions(cohort), *(f"Note: {n}" for n in cohort.notes)])
        )


_latest: dict[str, Prepared] = {}


def prepare(config: Config, cache: Cache, attempt: str, dataset: Dataset | None = None) -> Prepared:
    """Remembered within one ``attempt`` at a sweep only, so that the next sees any edit to the data."""
    key = digest(attempt, [config[name] for name in ("dataset", "evaluation", "seed", "subsample")])
    if key not in _latest:
        study = study_of(config, cache, dataset)
        probed = [one for case in study.cohort.cases for one in case.recordings]
        findings = audit(study.cohort.dataset, cache, probed).as_json()
        _latest.clear()
        _latest[key] = Prepared(study, findings, dvc_tags(one.recording.path for one in probed))
    return _latest[key]
