"""The recipe for a screener: one option from each group, and whether they fit together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from chestlab.balancers.base import Balancer, Interpolating, Weighting
from chestlab.balancers.weights import Unchanged
from chestlab.errors import IncompatibleError, InputError, require_choice, require_positive, require_whole
from chestlab.kinds import Kind, is_unscaled
from chestlab.models.base import Taking
from chestlab.models.ensemble import PARTS, Ensemble
from chestlab.representations.base import Representation
from chestlab.representations.bundle import Bundle
from chestlab.screener.classifier import POOLINGS
from chestlab.screener.estimators import fit_keyword
from chestlab.screener.extraction import Extractor
from chestlab.screener.scaling import CONVERSIONS
from chestlab.segmenters.base import Segmenter
from chestlab.segmenters.whole import Whole
from chestlab.selectors.base import Framewise, Selector
from chestlab.tasks.decision import Aim, ByClass

# What each part must have; any one name of a tuple will do.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "segmenter": [("find",)],
    "representation": [("extract",), ("kind",)],
    "balancer": [("balance",)],
    "model": [("fit",), ("get_params",), ("decision_function", "predict_proba")],
}


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """The unfitted parts of a screener. All that learns is fitted inside each training fold.

    Parameters
    ----------
    representation, segmenter, balancer, selector
        From the packages of those names, or your own. A selector may be any scikit-learn transformer.
    model
        One of `chestlab.models`, or any scikit-learn classifier or pipeline.
    pooling
        ``mean`` or ``max``: how a case's recordings give one margin. ``context`` is for a dataset of
        events: each takes half of its margin from the mean of its recording's events.
    max_clip_seconds
        The most that an image covers.
    calibration_folds
        Inner folds that give the margins for calibration. 1 holds out a fifth and does not refit.
    sensitivity, decision_metric, costs
        At most one aim for the decision rule: a sensitivity to reach; ``balanced_accuracy`` (the default),
        ``accuracy``, ``f1`` or ``average_score``; or the cost of missing each class.
    prevalence
        Each class's share among new cases, for ``costs`` or accuracy, if it is unlike the training data's.

    Raises
    ------
    IncompatibleError
        If the parts cannot work together.

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> from chestlab import Pipeline, representations
    >>> Pipeline(representation=representations.HeartMel(), model=LogisticRegression()).kind
    'vector'
    """

    representation: Representation
    model: Any
    segmenter: Segmenter = field(default_factory=Whole)
    balancer: Balancer = field(default_factory=Unchanged)
    selector: Selector | None = None
    pooling: str = "mean"
    max_clip_seconds: float = 4.0
    calibration_folds: int = 3
    sensitivity: float | None = None
    decision_metric: str | None = None
    costs: ByClass = None
    prevalence: ByClass = None
    seed: int = 0

    def __post_init__(self) -> None:
        self._check_settings()
        if self.members:  # each of which checks its own parts
            return
        framewise = isinstance(self.selector, Framewise) and self.selector.per_frame
        if self.kind not in ("vector", "sequence")[: 1 + framewise] and self.selector is not None:
            raise IncompatibleError(f"the selector works on vectors, and the model takes {self.kind}s")
        if (
            self.kind == "sequence"
            and isinstance(self.balancer, Interpolating)
            and self.balancer.interpolates
        ):
            raise IncompatibleError("the balancer mixes rows, and the model's sequences differ in length")
        if (
            isinstance(self.balancer, Weighting)
            and self.balancer.weighs
            and not self.model_accepts("sample_weight")
        ):
            raise IncompatibleError("the model accepts no weights; balancer=ros has a like effect")

    @classmethod
    def ensemble(cls, pipelines: Sequence["Pipeline"], *, combine: str = "average") -> "Pipeline":
        """One pipeline that averages or stacks several, as `chestlab.models.Ensemble` describes.

        They may differ in representation, balancer, selector and model, and must agree in all else.

        Examples
        --------
        >>> from sklearn.linear_model import LogisticRegression
        >>> from chestlab import Pipeline, representations
        >>> parts = representations.HeartMel(), representations.Spectral()
        >>> pipelines = [Pipeline(representation=part, model=LogisticRegression()) for part in parts]
        >>> len(Pipeline.ensemble(pipelines, combine="stack").members)
        2
        """
        model = Ensemble(
            members=[{part: vars(own)[part] for part in PARTS} for own in pipelines], combine=combine
        )
        for name in (setting.name for setting in fields(cls) if setting.name not in PARTS):
            if any(vars(own)[name] != vars(pipelines[0])[name] for own in pipelines):
                raise InputError(f"The pipelines of an ensemble differ in {name}. Give them all the same.")
        return replace(pipelines[0], model=model)

    @cached_property
    def members(self) -> list["Pipeline"]:
        """Those of an ensemble, each with a seed of its own; otherwise none."""
        own_parts = self.model.parts() if isinstance(self.model, Ensemble) else []
        return [replace(self, **parts, seed=self.seed + place) for place, parts in enumerate(own_parts)]

    @cached_property
    def representations(self) -> list[Representation]:
        """All that are extracted, each once."""
        used = [own.representation for own in self.members or [self]]
        return [part for place, part in enumerate(used) if part not in used[:place]]

    @cached_property
    def kind(self) -> Kind:
        """The kind of features that the model is given."""
        if self.members:
            return "bundle"
        takes: tuple[Kind, ...] = self.model.takes if isinstance(self.model, Taking) else ("vector",)
        gives = self.representation.kind
        for kind in takes:
            if kind in CONVERSIONS[gives]:
                return kind
        raise IncompatibleError(f"the model takes {takes[0]}s, and the representation gives {gives}s")

    @cached_property
    def extractor(self) -> Extractor:
        representation: Any = Bundle(parts=self.representations) if self.members else self.representation
        return Extractor(self.segmenter, representation)

    @property
    def aim(self) -> Aim:
        return Aim(
            sensitivity=self.sensitivity,
            metric=self.decision_metric,
            costs=self.costs,
            prevalence=self.prevalence,
        )

    @property
    def holds_out(self) -> bool:
        """Whether the model is fitted once, without the subjects that calibrate it."""
        return self.calibration_folds == 1 or self.model_accepts("validation")

    @property
    def unscaled(self) -> bool:
        """Whether the model or the representation asks for the features not to be standardised."""
        return is_unscaled(self.model) or is_unscaled(self.representation)

    def model_accepts(self, argument: str) -> bool:
        """Of an ensemble, whether any member's does."""
        return any(fit_keyword(own.model, argument) is not None for own in self.members or [self])

    def _check_settings(self) -> None:
        for group, needs in _NEEDS.items():
            if isinstance(part := vars(self)[group], type):
                raise InputError(
                    f"The {group} is the class {part.__name__}. Give one of it: {part.__name__}()."
                )
            if isinstance(part, Ensemble):
                continue
            if lacking := [names for names in needs if not any(hasattr(part, name) for name in names)]:
                raise InputError(
                    f"The {group}, {type(part).__name__}, has no {' or '.join(lacking[0])}. Add it, or name "
                    f"another class in {group}._target_."
                )
        require_choice("representation.kind", self.representation.kind, CONVERSIONS)
        require_choice("pooling", self.pooling, POOLINGS)
        require_positive("clip", max_seconds=self.max_clip_seconds)
        require_whole("calibration", 1, folds=self.calibration_folds)
        self.aim  # noqa: B018 (which checks itself)
