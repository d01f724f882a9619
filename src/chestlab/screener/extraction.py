"""From a recording to its segments' features. Nothing here learns, so all of it is cached."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chestlab.audio import Audio, Event, read_audio
from chestlab.audio.clips import Device
from chestlab.components import identity
from chestlab.errors import AudioError, InputError
from chestlab.files import digest
from chestlab.parallel import run_parallel
from chestlab.representations.base import Preparing, Representation
from chestlab.representations.bundle import Bundle
from chestlab.screener.cache import Cache, Entry
from chestlab.screener.scaling import Bundled
from chestlab.segmenters.base import Segmenter, needs_annotations, padded_span


class Source(NamedTuple):
    """An audio file, with its sound's digest if that is known, and any simulated ``device`` to hear it by."""

    path: Path
    digest: str = ""
    annotations: tuple[Event, ...] | None = None
    device: Device | None = None

    def read(self) -> Audio:
        audio = read_audio(self.path)
        if self.digest and audio.digest() != self.digest:
            raise InputError(f"{self.path} changed during the run. Run the command again.")
        audio = replace(audio, annotations=self.annotations)
        return self.device(audio) if self.device else audio

    @property
    def key(self) -> str:
        """Names the sound that `read` gives."""
        return digest(self.digest, identity(self.device)) if self.device else self.digest


class Extracted(NamedTuple):
    """The segments of one recording that have features; if there are none, ``status`` says why."""

    status: str
    events: Sequence[Event] = ()
    features: Sequence[np.ndarray] = ()

    @classmethod
    def bundled(cls, parts: Sequence["Extracted"]) -> "Extracted":
        """The segments that have features in every one of several representations."""
        by_event = [dict(zip(part.events, part.features, strict=True)) for part in parts]
        kept = [event for event in parts[0].events if all(event in found for found in by_event)]
        features: list[Any] = [Bundled([found[event] for found in by_event]) for event in kept]
        failures = (part.status for part in parts if part.status != "ok")
        return cls("ok" if kept else next(failures, "no_events"), kept, features)


@dataclass(frozen=True)
class Extractor:
    segmenter: Segmenter
    representation: Representation

    @cached_property
    def parts(self) -> list["Extractor"]:
        """One for each representation of a `Bundle`; otherwise none."""
        bundled = self.representation.parts if isinstance(self.representation, Bundle) else ()
        return [replace(self, representation=part) for part in bundled]

    def extract(self, audio: Audio, events: Sequence[Event] | None = None) -> Extracted:
        """Features of each event that the segmenter finds, or of ``events`` if it has found them before."""
        events = self.segmenter.find(audio) if events is None else events
        if self.parts:
            return Extracted.bundled([part.extract(audio, events) for part in self.parts])
        status, kept, features, sound = "no_events", [], [], self.prepared(audio)
        for event in events:
            try:
                features.append(self.features(self.clip(sound, event)))
                kept.append(Event(float(event.start), float(event.end), event.label))
            except AudioError as error:
                status = error.status
        return Extracted("ok" if kept else status, kept, features)

    def prepared(self, audio: Audio) -> Audio:
        return self.representation.prepare(audio) if isinstance(self.representation, Preparing) else audio

    def span(self, event: Event) -> tuple[float, float]:
        return padded_span(self.segmenter, event)

    def clip(self, audio: Audio, event: Event) -> Audio:
        return audio.cut(*self.span(event))

    def features(self, clip: Audio) -> Any:
        if self.parts:  # each must prepare the sound in its own way, and has only the clip to go by
            return Bundled([part.features(part.prepared(clip)) for part in self.parts])
        if not len(clip.samples):
            raise AudioError("too_short", "The segment holds no samples.")
        features = np.asarray(self.representation.extract(clip), dtype=np.float32)
        kind = self.representation.kind
        if features.ndim != {"vector": 1, "sequence": 2, "image": 3}[kind]:
            name = type(self.representation).__name__
            raise InputError(
                f"{name} has kind '{kind}' but gave shape {features.shape}. Correct one of them."
            )
        if not np.isfinite(features).all():
            raise AudioError("non_finite", "The segment's features are not all numbers.")
        return features

    def fill(self, sources: Sequence[Source], store: Cache, *, with_features: bool = True) -> None:
        """Cache what is missing, in parallel. Workers decode one file at a time and hand back nothing."""
        if self.parts:
            for part in self.parts:
                part.fill(sources, store, with_features=with_features)
            return
        key, folder = (
            (self._features_key, store.features) if with_features else (self._segments_key, store.segments)
        )
        missing = [source for name, source in {key(s): s for s in sources}.items() if name not in folder]
        random.SystemRandom().shuffle(missing)  # so that jobs which run at once share the work
        title = "Extracting" if with_features else "Segmenting"
        list(run_parallel(partial(self._fill, store, with_features), missing, title=title))

    def cached(self, source: Source, store: Cache) -> Extracted:
        if self.parts:
            return Extracted.bundled([part.cached(source, store) for part in self.parts])
        entry = self._cached(source, store, with_features=True)
        return Extracted(entry.info["status"], [Event(*row) for row in entry.info["events"]], entry.arrays)

    def cached_segment(self, source: Source, store: Cache) -> Callable[[int], np.ndarray]:
        """A way to read the features of one segment again, after `cached`."""
        return partial(store.features.array, self._features_key(source))

    def cached_features(self, clip: Audio, store: Cache) -> np.ndarray:
        key = digest(self._identities[1], clip.digest())
        return store.derived.get_or_make(key, lambda: Entry(None, [self.features(clip)])).arrays[0]

    def cached_rerecording(
        self, source: Source, event: Event, sound: Callable[[], Audio], store: Cache
    ) -> np.ndarray:
        """The features of one known ``event``. ``sound`` gives the prepared source, if that is needed."""
        key = digest(self._identities[1], source.key, self.span(event))
        return store.derived.get_or_make(
            key, lambda: Entry(None, [self.features(self.clip(sound(), event))])
        ).arrays[0]

    def _fill(self, store: Cache, with_features: bool, source: Source) -> None:
        self._cached(source, store, with_features=with_features)

    def _cached(self, source: Source, store: Cache, *, with_features: bool) -> Entry:
        audio = cache(source.read)

        def find() -> Entry:
            try:
                events = self.segmenter.find(audio())
            except AudioError as error:
                return Entry({"status": error.status, "events": []})
            return Entry({"status": "ok", "events": [(float(a), float(b), label) for a, b, label in events]})

        def segments() -> Entry:
            return store.segments.get_or_make(self._segments_key(source), find)

        def features() -> Entry:
            if (found := segments()).info["status"] != "ok":
                return found
            extracted = self.extract(audio(), [Event(*row) for row in found.info["events"]])
            return Entry({"status": extracted.status, "events": extracted.events}, extracted.features)

        return (
            store.features.get_or_make(self._features_key(source), features) if with_features else segments()
        )

    @cached_property
    def _identities(self) -> tuple[str, str]:
        return identity(self.segmenter), identity(self.representation)

    def _segments_key(self, source: Source) -> str:
        marked = source.annotations if needs_annotations(self.segmenter) else None
        return digest(self._identities[0], source.key, marked)

    def _features_key(self, source: Source) -> str:
        return digest(self._segments_key(source), self._identities[1])
