"""From a composed config to the objects that it describes."""

from typing import Any

from chestlab import representations
from chestlab.components import TARGET, build
from chestlab.errors import InputError
from chestlab.evaluation.measuring import Scoring
from chestlab.evaluation.study import Study
from chestlab.experiment.config import Config, setting
from chestlab.experiment.settings import NORMALISE
from chestlab.groups import PIPELINE_GROUPS
from chestlab.screener.cache import Cache
from chestlab.screener.pipeline import Pipeline
from chestlab.tasks.decision import Aim


def component(config: Config, group: str) -> Any:
    """The chosen option of a group. Only ``selector=none`` has no class, and gives None."""
    if group == "representation" and NORMALISE in config[group]:
        settings = dict(config[group])
        normalise, plain = settings.pop(NORMALISE), component({group: settings}, group)
        return plain if normalise in (None, "none") else representations.Normalised(plain, normalise)
    if TARGET in config[group]:
        return build(config[group], key=group)
    if group != "selector":
        raise InputError(f"The config of {group} has no {TARGET}. Add the line '{TARGET}: module.Class'.")
    return None


def seed_of(config: Config) -> int:
    if (seed := int(setting(config, "seed", int))) < 0:
        raise InputError(f"seed is {seed}; set it to a whole number from 0.")
    return seed


def aim_of(config: Config) -> Aim:
    setting(config, "threshold.sensitivity", float | None)
    return Aim(**config["threshold"])


def pipeline_of(config: Config) -> Pipeline:
    aim = aim_of(config)
    return Pipeline(
        **{group: component(config, group) for group in PIPELINE_GROUPS},
        pooling=config["pooling"],
        max_clip_seconds=config["clip"]["max_seconds"],
        calibration_folds=setting(config, "calibration.folds", int),
        sensitivity=aim.sensitivity,
        decision_metric=aim.metric,
        costs=aim.costs,
        prevalence=aim.prevalence,
        seed=seed_of(config),
    )


def scoring_of(config: Config) -> Scoring:
    for key in ("metrics.bootstrap", "metrics.permutations"):
        setting(config, key, int)
    return Scoring(**config["metrics"])


def study_of(config: Config, cache: Cache, dataset: Any = None) -> Study:
    return Study.prepare(
        dataset or component(config, "dataset"),
        component(config, "evaluation"),
        cache,
        seed=seed_of(config),
        positive_fraction=setting(config, "subsample.positive_fraction", float | None),
    )
