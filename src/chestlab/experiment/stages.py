"""The DVC stages. They read params.yaml and no other config, so `dvc repro` and `dvc exp run` agree."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from chestlab.evaluation.cohort import assemble
from chestlab.evaluation.gathering import sources_of
from chestlab.experiment import artifacts
from chestlab.experiment.assembly import component
from chestlab.experiment.config import Config, plan_of_params
from chestlab.experiment.snapshot import read_snapshot, write_snapshot
from chestlab.experiment.workers import extraction_workers, local_workers
from chestlab.files import atomic
from chestlab.screener.cache import Cache, Shelf
from chestlab.screener.extraction import Extractor

PARAMS = Path("params.yaml")
CORPUS, SEGMENTS, FEATURES = Path("data/corpus"), Path("data/segments"), Path("data/features")
MODEL, REPORTS = Path("models/screener"), Path("reports")


def data() -> bool:
    count = write_snapshot(component(plan_of_params(PARAMS).first, "dataset"), CORPUS)
    print(f"Copied {count} recordings to {CORPUS}.")
    return True


def segment() -> bool:
    cache = replace(Cache.of_workspace(), segments=Shelf(SEGMENTS.absolute()))
    _fill(plan_of_params(PARAMS).first, cache, with_features=False)
    return True


def features() -> bool:
    _fill(
        plan_of_params(PARAMS).first,
        replace(_over_outputs(), features=Shelf(FEATURES.absolute())),
        with_features=True,
    )
    return True


def train() -> bool:
    from chestlab.experiment.sweep import run_sweep

    planned = plan_of_params(PARAMS)
    planned.first["output"] = str(REPORTS / "run")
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
        sources = sources_of(assemble(read_snapshot(CORPUS), cache))
        with extraction_workers(config):
            extractor.fill(sources, cache, with_features=with_features)
    print(f"{'Extracted features of' if with_features else 'Segmented'} {len(sources)} recordings.")
