"""Which representations can be exported, and their features in the kind that a model takes."""

from collections.abc import Callable
from typing import Any, NamedTuple

from chestlab.export import heart, lungs, spectral
from chestlab.export.parts import converter_of, refusal, unknown
from chestlab.export.tensor import Tensor
from chestlab.kinds import Kind


class Converter(NamedTuple):
    """A representation's methods, and the sample rate at which they work."""

    extract: Callable[[Any, Tensor], Tensor]
    rate: Callable[[Any], int] = lambda settings: settings.rate
    prepare: Callable[[Any, Tensor], Tensor] = lambda settings, recording: recording


def converter(representation: Any) -> Converter:
    if found := converter_of(representation, _REPRESENTATIONS):
        return found
    raise unknown("representation", representation, _REPRESENTATIONS)


def features(representation: Any, clip: Tensor, kind: Kind) -> Tensor:
    """As `chestlab.screener.scaling.convert` gives them."""
    own = converter(representation).extract(representation, clip)
    if representation.kind in ("vector", kind):
        return own
    if kind == "image":
        return own[None]
    rows = own.reshape(-1, own.length(-1))
    return rows if kind == "sequence" else clip.graph.concatenate([rows.mean(1), rows.std(1)])


def _joined(joined: Any, clip: Tensor) -> Tensor:
    return clip.graph.concatenate([features(part, clip, "vector") for part in joined.parts])


def _common_rate(joined: Any) -> int:
    rate, *others = sorted({converter(part).rate(part) for part in joined.parts})
    if others:
        raise refusal(
            "representation", joined, f"its parts work at {rate} and {others[0]} Hz, and not at one rate"
        )
    return rate


_REPRESENTATIONS = {
    "HeartMel": Converter(heart.heart_mel, lambda _: heart.RATE),
    "HtkMfcc": Converter(spectral.htk_mfcc),
    "Joined": Converter(_joined, _common_rate),
    "LungMel": Converter(lungs.lung_mel, lambda _: lungs.RATE, lungs.prepare),
    "MfccFrames": Converter(spectral.mfcc_frames, prepare=spectral.prepare_frames),
    "MfccImage": Converter(spectral.mfcc_image),
    "Quartiles": Converter(spectral.quartiles, prepare=spectral.prepare_frames),
    "Spectral": Converter(spectral.spectral),
}
