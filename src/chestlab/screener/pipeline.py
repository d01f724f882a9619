"""The recipe for a screener: one option from each group, and whether they fit together."""

from dataclasses import dataclass
from functools import cached_property

from sklearn.utils.validation import has_fit_parameter

from chestlab.balancers.base import Balancer
from chestlab.errors import IncompatibleError, InputError, require_choice, require_positive
from chestlab.kinds import Kind
from chestlab.models.base import Model
from chestlab.representations.base import Representation
from chestlab.screener.extraction import Extractor
from chestlab.screener.shaping import CONVERSIONS
from chestlab.segmenters.base import Segmenter
from chestlab.selectors.base import Selector


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """Unfitted parts and their shared settings, which conf/config.yaml explains.

    Raises
    ------
    IncompatibleError
        If the parts cannot work together.
    """

    segmenter: Segmenter
    representation: Representation
    balancer: Balancer
    model: Model
    selector: Selector | None = None
    pooling: str = "mean"
    max_clip_seconds: float = 4.0
    calibration_folds: int = 3
    sensitivity: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        self._check_settings()
        selectable = ("vector", "sequence") if getattr(self.selector, "per_frame", False) else ("vector",)
        if self.kind not in selectable and self.selector is not None:
            raise IncompatibleError(f"the selector works on vectors, and the model takes {self.kind}s")
        if self.kind == "sequence" and getattr(self.balancer, "interpolates", False):
            raise IncompatibleError("the balancer mixes rows, and the model's sequences differ in length")
        if getattr(self.balancer, "weighs", False) and not self.model_accepts("sample_weight"):
            raise IncompatibleError("the model accepts no weights; balancer=ros has a like effect")

    @cached_property
    def kind(self) -> Kind:
        """The kind of features that the model is given."""
        takes: tuple[Kind, ...] = getattr(self.model, "takes", ("vector",))
        gives = self.representation.kind
        for kind in takes:
            if kind in CONVERSIONS[gives]:
                return kind
        raise IncompatibleError(f"the model takes {takes[0]}s, and the representation gives {gives}s")

    @cached_property
    def extractor(self) -> Extractor:
        return Extractor(self.segmenter, self.representation)

    def model_accepts(self, argument: str) -> bool:
        return bool(has_fit_parameter(self.model, argument))

    def _check_settings(self) -> None:
        needs = {
            "segmenter": ("find",),
            "representation": ("extract", "kind"),
            "balancer": ("balance",),
            "model": ("fit", "get_params"),
        }
        for group, attributes in needs.items():
            if lacking := [name for name in attributes if not hasattr(getattr(self, group), name)]:
                raise InputError(f"{group}._target_ must name a class that has '{lacking[0]}'.")
        require_choice("representation.kind", self.representation.kind, CONVERSIONS)
        require_choice("pooling", self.pooling, ("mean", "max"))
        require_positive("clip", max_seconds=self.max_clip_seconds)
        require_positive("calibration", folds=self.calibration_folds)
        if self.sensitivity is not None and not 0 < self.sensitivity <= 1:
            raise InputError(f"threshold.sensitivity is {self.sensitivity}; give a fraction, such as 0.9.")
