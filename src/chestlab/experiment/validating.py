"""`chestlab evaluate` and `chestlab adapt`: a finished model, or its scores, on a dataset of the user's."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.errors import InputError
from chestlab.evaluation.audit import audit
from chestlab.evaluation.cases import recordings_of
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.finished import adapt_screener, evaluate_screener, study_for
from chestlab.evaluation.given_scores import evaluate_scores
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.by_subject import lenient
from chestlab.evaluation.schemes.overlap import OVERLAPS
from chestlab.evaluation.study import Study
from chestlab.experiment.assembly import aim_of, component, scoring_of, seed_of
from chestlab.experiment.conclusion import Outcome
from chestlab.experiment.config import Config, compose
from chestlab.experiment.output import Output
from chestlab.experiment.preparation import introduction
from chestlab.experiment.publishing import publish
from chestlab.experiment.report import write_report
from chestlab.experiment.workers import local_workers
from chestlab.groups import PIPELINE_GROUPS
from chestlab.notes import listed
from chestlab.screener.cache import Cache
from chestlab.screener.screener import Screener
from chestlab.tracking import tags
from chestlab.tracking.references import load_model
from chestlab.tracking.registry import note_test, version_at
from chestlab.tracking.store import open_store, store_errors

_OVERLAP = "evaluation.overlap="
_OF_TRAINING = (*PIPELINE_GROUPS, "clip", "calibration", "subsample", "plots", "dask", "watch")


@dataclass(frozen=True)
class Request:
    """One command's settings. ``overlap`` is between the model's training data and the dataset."""

    kind: str
    command: str
    config: Config
    overlap: str | None
    output: Output | None

    @classmethod
    def of(cls, kind: str, flags: Sequence[str], overrides: Sequence[str], *, overwrite: bool) -> "Request":
        keys = [override.lstrip("+").partition("=")[0] for override in overrides]
        unused = [
            key
            for key in keys
            if key.partition(".")[0] in (*_OF_TRAINING, *["threshold"] * (kind == "evaluate"))
        ]
        if unused:
            print(
                f"Warning: `chestlab {kind}` fits no model, so it does not use {listed(unused)}.", flush=True
            )
        if not any(key.startswith(("dataset", "experiment")) for key in keys):
            raise InputError("Name the data, as in dataset=manifest dataset.path=clinic.csv.")
        overlap = next((o.partition("=")[2] for o in overrides if o.lstrip("+").startswith(_OVERLAP)), None)
        config = compose([o for o in overrides if not o.lstrip("+").startswith(_OVERLAP)])
        if overlap in OVERLAPS and "overlap" in config["evaluation"]:
            config["evaluation"]["overlap"] = overlap
        scoring_of(config)
        command = shlex.join(["chestlab", kind, *flags, *overrides])
        kept = {key: value for key, value in config.items() if key not in _OF_TRAINING}
        output = Output.of(config, overwrite=overwrite)
        open_store()  # so that a store that cannot be used is found before the work
        return cls(kind, command, kept, overlap, output)

    def study(self, screener: Screener | None) -> Study:
        dataset, scheme = component(self.config, "dataset"), component(self.config, "evaluation")
        cache, seed = Cache.of_workspace(), seed_of(self.config)
        if screener is None:
            study = Study.prepare(dataset, lenient(scheme), cache, seed=seed)
        else:
            study = study_for(screener, dataset, scheme, cache, seed=seed, overlap=self.overlap)
        print(introduction(study), flush=True)
        return study

    def publish(self, study: Study, result: Result, marks: dict[str, str]) -> Outcome:
        findings = audit(
            study.cohort.dataset, study.cohort.cache, recordings_of(study.cohort.cases)
        ).as_json()
        settings = {"marks": marks, "audit": findings, "output": self.output, "registers": result.fitted}
        outcome = publish(Comparison([result]), kind=self.kind, command=self.command, **settings)  # type: ignore[arg-type]
        report = self.output.folder / "report.html" if self.output else None
        write_report(outcome.sweep, report, overwrite=bool(self.output and self.output.guard.overwrite))
        return outcome


@store_errors()
def validate_model(request: Request, reference: str, *, trust: bool) -> Outcome:
    """Test the model as it is, or adapt it; and note that on its version in the registry, if it has one."""
    screener, config = load_model(reference, trust=trust), request.config
    version = version_at(open_store(), reference)
    name = version.uri if version else reference
    with local_workers(config):
        study = request.study(screener)
        if request.kind == "adapt":
            result = adapt_screener(study, screener, aim_of(config), name, config)
        else:
            result = evaluate_screener(
                study, screener, name, config | {"threshold": {}, "pooling": screener.pooling}
            )
        outcome = request.publish(study, result, {tags.TESTED_MODEL: name})
    if version and request.kind == "evaluate":
        note_test(
            version,
            result.study.dataset,
            result.study.digest,
            f"AUROC {result.estimate('auroc')}. {result.verdict.advice} Sweep {outcome.sweep}.",
        )
    return outcome


def validate_scores(request: Request, scores: Path, *, threshold: float | None) -> Outcome:
    if not scores.is_file():
        raise InputError(
            f"There is no file {scores}. Name a table with the columns case (or path) and score."
        )
    with local_workers(request.config):
        study = request.study(None)
        result = evaluate_scores(
            study, scores, scores.name, request.config | {"threshold": {}}, threshold=threshold
        )
        return request.publish(study, result, {})
