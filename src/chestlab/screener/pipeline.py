"""The recipe for a screener: one option from each group, and whether they fit together."""

from dataclasses import dataclass, field
from functools import cached_property

from chestlab.balancers.base import Balancer, Interpolating, Weighting
from chestlab.balancers.weights import Unchanged
from chestlab.errors import IncompatibleError, InputError, require_choice, require_positive, require_whole
from chestlab.kinds import Kind
from chestlab.models.base import Model, Taking
from chestlab.representations.base import Representation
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
        ``mean`` or ``max``: how a case's recordings give one margin.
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
    model: Model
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

    @cached_property
    def kind(self) -> Kind:
        """The kind of features that the model is given."""
        takes: tuple[Kind, ...] = self.model.takes if isinstance(self.model, Taking) else ("vector",)
        gives = self.representation.kind
        for kind in takes:
            if kind in CONVERSIONS[gives]:
                return kind
        raise IncompatibleError(f"the model takes {takes[0]}s, and the representation gives {gives}s")

    @cached_property
    def extractor(self) -> Extractor:
        return Extractor(self.segmenter, self.representation)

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
        return any(getattr(part, "unscaled", False) for part in (self.model, self.representation))

    def model_accepts(self, argument: str) -> bool:
        return fit_keyword(self.model, argument) is not None

    def _check_settings(self) -> None:
        for group, needs in _NEEDS.items():
            if isinstance(part := vars(self)[group], type):
                raise InputError(
                    f"The {group} is the class {part.__name__}. Give one of it: {part.__name__}()."
                )
            if lacking := [names for names in needs if not any(hasattr(part, name) for name in names)]:
                raise InputError(
                    f"The {group}, {type(part).__name__}, has no {' or '.join(lacking[0])}. Add it, or name "
                    f"another class in {group}._target_."
                )
        require_choice("representation.kind", self.representation.kind, CONVERSIONS)
        require_choice("pooling", self.pooling, ("mean", "max"))
        require_positive("clip", max_seconds=self.max_clip_seconds)
        require_whole("calibration", 1, folds=self.calibration_folds)
        self.aim  # noqa: B018 (which checks itself)
