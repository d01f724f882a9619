"""The DVC stages. They read params.yaml and no other config, so `dvc repro` and `dvc exp run` agree."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from chestlab.components import TARGET
from chestlab.evaluation.cohort import assemble
from chestlab.evaluation.gathering import fill_cache
from chestlab.experiment import artifacts, last_run
from chestlab.experiment.assembly import component
from chestlab.experiment.config import Config, Plan, plan_of_params
from chestlab.experiment.raw_data import update_snapshot
from chestlab.experiment.snapshot import read_snapshot
from chestlab.experiment.stage_revisions import bring_weights, write_revisions
from chestlab.experiment.workers import extraction_workers, local_workers
from chestlab.files import atomic
from chestlab.screener.cache import Cache, CacheFolder
from chestlab.screener.extraction import Extractor

PARAMS = Path("params.yaml")
CORPUS, SEGMENTS, FEATURES = Path("data/corpus"), Path("data/segments"), Path("data/features")
TEST_CORPUS, REVISIONS = CORPUS / "test", Path("data/revisions")
MODEL, REPORTS = Path("models/screener"), Path("reports")


def data() -> bool:
    """Runs every time, and writes down for DVC all that it cannot watch itself."""
    config = _params().first
    print(update_snapshot(config["dataset"], CORPUS))
    if _declares_revisions():
        if test := _test_corpus(config):
            print(update_snapshot(test, TEST_CORPUS, key="evaluation.test"))
        elif TEST_CORPUS.exists():
            shutil.rmtree(TEST_CORPUS)
        write_revisions(_on_snapshots(config), REVISIONS)
        last_run.remember(config, PARAMS)
    return True


def segment() -> bool:
    cache = replace(Cache.of_workspace(), segments=CacheFolder(SEGMENTS.absolute()))
    _fill(_params().first, cache, with_features=False)
    return True


def features() -> bool:
    _fill(
        _params().first,
        replace(_over_outputs(), features=CacheFolder(FEATURES.absolute())),
        with_features=True,
    )
    return True


def train() -> bool:
    from chestlab.experiment.sweep import run_sweep

    planned = _params()
    planned.first["output"] = str(REPORTS / "run")
    planned.first.update(_on_snapshots(planned.first))
    outcome = run_sweep(
        planned,
        _over_outputs(),
        start=lambda job, plan, _: job(plan.first, []),
        dataset=read_snapshot(CORPUS),
    )
    if outcome.failed:
        return False
    with atomic(MODEL) as draft:
        shutil.move(REPORTS / "run" / artifacts.MODEL, draft)
    shutil.copyfile(REPORTS / "run" / "metrics.json", REPORTS / "metrics.json")
    return True


STAGES: dict[str, Callable[[], bool]] = {
    "data": data,
    "segment": segment,
    "features": features,
    "train": train,
}


def _params() -> Plan:
    planned = plan_of_params(PARAMS)
    bring_weights(planned.first)
    return planned


def _declares_revisions() -> bool:
    """The dvc.yaml of chestlab 0.1 does not, and its data stage writes the corpus alone."""
    pipeline = Path("dvc.yaml")
    return pipeline.exists() and REVISIONS.as_posix() in pipeline.read_text(encoding="utf-8")


def _test_corpus(config: Config) -> Config | None:
    test = config["evaluation"].get("test")
    return test if isinstance(test, dict) and TARGET in test else None


def _on_snapshots(config: Config) -> Config:
    """The config, with its test corpus read from DVC's copy if there is one."""
    if not ((test := _test_corpus(config)) and TEST_CORPUS.exists()):
        return config
    copied = {TARGET: f"{read_snapshot.__module__}.read_snapshot", "folder": TEST_CORPUS.as_posix()}
    return config | {"evaluation": config["evaluation"] | {"test": {"name": test.get("name"), **copied}}}


def _over_outputs() -> Cache:
    """The workspace's cache on top of the earlier stages' outputs, which a later stage must not change."""
    cache = Cache.of_workspace()
    return replace(
        cache,
        segments=replace(cache.segments, base=SEGMENTS.absolute()),
        features=replace(cache.features, base=FEATURES.absolute()),
    )


def _fill(config: Config, cache: Cache, *, with_features: bool) -> None:
    extractor = Extractor(component(config, "segmenter"), component(config, "representation"))
    with local_workers(config):
        cohort = assemble(read_snapshot(CORPUS), cache)
        with extraction_workers(config):
            work = fill_cache(cohort, extractor, with_features=with_features)
    print(f"{'Extracted features of' if with_features else 'Segmented'} {len(work)} recordings.")
