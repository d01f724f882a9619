"""The contracts of the components that learn nothing: segmenters and representations."""

import inspect
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from chestlab.audio import Audio
from chestlab.checks import sounds
from chestlab.checks.contract import Contract, require, same
from chestlab.components import build, describe
from chestlab.errors import AudioError

_AXES = {"vector": 1, "sequence": 2, "image": 3}

Apply = Callable[[Any, Audio], Any]
"""A component's output for a sound, once it has been found to be well formed."""


def check_segmenter(segmenter: Any, contract: Contract) -> None:
    cure = "Return a list of chestlab.Event in seconds, sorted and cut to the recording; [] if there is none."
    with contract.promise("find events in order of time, inside the recording", cure=cure):
        for audio in (sounds.coughs(), sounds.heart()):
            _events(segmenter, audio)
    if not contract.broken:
        _check_any_sound(segmenter, _events, contract, cure=cure)


def check_representation(representation: Any, contract: Contract) -> None:
    with contract.promise("state its kind", cure=f"Give it an attribute `kind`: one of {', '.join(_AXES)}."):
        require(representation.kind in _AXES, f"it is {representation.kind!r}")
    if contract.broken:
        return
    cure = "A vector is (values,), a sequence (values, frames) and an image (channels, rows, frames)."
    with contract.promise("give finite features of its kind", cure=cure):
        cough, heart = (_features(representation, audio) for audio in (sounds.coughs(), sounds.heart()))
    if contract.broken:
        return
    fixed = slice(max(1, cough.ndim - 1))
    cure = "Resample with clip.at(rate), and pool a vector over time."
    with contract.promise("give every clip as many values", cure=cure):
        require(cough.shape[fixed] == heart.shape[fixed], f"two clips gave {cough.shape} and {heart.shape}")
    if hasattr(representation, "feature_names"):
        with contract.promise("name each value once", cure="Correct feature_names(), or remove it."):
            names, values = list(representation.feature_names()), np.prod(cough.shape[fixed])
            require(len(set(names)) == len(names) == values, f"{len(set(names))} names serve {values} values")
    cure = "Put a floor under logs and divisors. Refuse an empty clip with chestlab.errors.AudioError."
    _check_any_sound(representation, _features, contract, cure=cure)


def _check_any_sound(component: Any, apply: Apply, contract: Contract, *, cure: str) -> None:
    audio = sounds.coughs()
    with contract.promise("leave the audio as it is", cure="Work on a copy of the samples."):
        first = apply(component, audio)
        require(np.array_equal(audio.samples, sounds.coughs().samples), "the samples changed")
    for name, spoil in sounds.FAULTS.items():
        with contract.promise(f"cope with {name}", cure=cure):
            for audio in (sounds.coughs(), sounds.heart()):
                apply(component, spoil(audio))
    for name, audio in sounds.empty_sounds().items():
        with contract.promise(f"cope with {name}", cure=cure):
            try:
                apply(component, audio)
            except AudioError as error:
                require(error.status in ("too_short", "silent"), "its status is not too_short or silent")
    repeats = False
    with contract.promise("repeat itself", cure="Seed what is random, and keep nothing between calls."):
        require(repeats := same(first, apply(component, sounds.coughs())), "one sound gave two results")
    cure = "Take plain values as arguments, and keep each unchanged in an attribute of the same name."
    with contract.promise("be rebuilt from its settings", cure=cure):
        json.dumps(describe(component))
        # By its own class and not by name, since one from a notebook cannot be imported.
        names = inspect.signature(type(component)).parameters
        copy = type(component)(
            **{name: build(describe(getattr(component, name)), key=name) for name in names}
        )
        require(not repeats or same(first, apply(copy, sounds.coughs())), "the copy gave another result")


def _events(segmenter: Any, audio: Audio) -> list[tuple[float, float, str]]:
    found = segmenter.find(audio)
    require(isinstance(found, list | tuple), f"find() returned a {type(found).__name__}")
    events = [(event.start, event.end, str(event.label)) for event in found]
    for start, end, _ in events:
        inside = 0 <= start < end <= audio.duration + 1e-6
        require(inside, f"it found {start:g} to {end:g} in a recording of {audio.duration:g} s")
    require(np.all(np.diff([start for start, *_ in events]) >= 0), "they were out of order")
    return events


def _features(representation: Any, clip: Audio) -> np.ndarray:
    features = np.array(representation.extract(clip), np.float32)
    fits = features.ndim == _AXES[representation.kind] and features.size
    require(fits, f"its {representation.kind} had the shape {features.shape}")
    require(np.isfinite(features).all(), "some were NaN or infinite")
    return features
