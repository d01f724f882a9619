"""A screener's classifiers, sorted into what safetensors, JSON and skops can each hold."""

import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chestlab.models.base import Network
from chestlab.screener.classifier import Classifier
from chestlab.screener.committee import Committee, Member
from chestlab.screener.forests import pack_trees, unpack_trees
from chestlab.screener.plain_models import is_plain, pack, unpack
from chestlab.screener.scaling import Scaler

_ROLES = ("selector", "model")


@dataclass
class StoredClassifiers:
    """The keys of each classifier start with its prefix."""

    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    plain: dict[str, Any] = field(default_factory=dict)
    estimators: dict[str, Any] = field(default_factory=dict)  # for skops

    def put(self, classifier: Classifier, prefix: str) -> dict[str, Any]:
        """What else `take` needs, as JSON."""
        if isinstance(committee := classifier.model, Committee):
            members = [
                {"part": part, "kind": kind, "weight": weight} | self.put(own, f"{prefix}member{place}.")
                for place, (own, part, kind, weight) in enumerate(committee.members)
            ]
            return {"members": members, "intercepts": committee.intercepts}
        scaler = classifier.scaler
        self.arrays |= {f"{prefix}shaper/mean": scaler.mean, f"{prefix}shaper/scale": scaler.scale}
        for role in _ROLES:
            name, estimator = prefix + role, vars(classifier)[role]
            if is_plain(estimator):
                self.plain[name] = pack(estimator, name, self.arrays)
                continue
            self.estimators[name] = estimator = copy.copy(estimator)
            if isinstance(estimator, Network) and isinstance(estimator.weights_, dict):
                self.arrays |= {f"{name}/{key}": array for key, array in estimator.weights_.items()}
                estimator.weights_ = {}
            if role == "model":
                self.estimators[name], self.estimators[f"{prefix}trees"] = pack_trees(estimator)
        return {"frames": scaler.frames, "summarised": scaler.summarised}

    def take(self, config: dict[str, Any], prefix: str) -> Classifier:
        if "members" in config:
            members = [
                Member(self.take(own, f"{prefix}member{place}."), own["part"], own["kind"], own["weight"])
                for place, own in enumerate(config["members"])
            ]
            return Committee(members, config["intercepts"]).as_classifier()
        selector, model = (self._estimator(prefix + role) for role in _ROLES)
        if trees := self.estimators.get(f"{prefix}trees"):  # in format 1 a forest holds its own
            unpack_trees(model, trees)
        mean, scale = (self.arrays[f"{prefix}shaper/{name}"] for name in ("mean", "scale"))
        scaler = Scaler(mean, scale, config["frames"], config.get("summarised", False))
        return Classifier(scaler, selector, model)

    def _estimator(self, name: str) -> Any:
        if name in self.plain:
            return unpack(self.plain[name], self.arrays)
        estimator = self.estimators[name]
        for key, array in self.arrays.items():
            if key.startswith(f"{name}/"):
                estimator.weights_[key.partition("/")[2]] = array
        return estimator


def needs_skops(config: dict[str, Any]) -> bool:
    """Whether a saved screener has any estimator that is not plain."""
    if "plain" not in config:
        return True
    classifiers = sum(len(head.get("members", [head])) for head in config["heads"])
    return len(config["plain"]) < len(_ROLES) * classifiers
