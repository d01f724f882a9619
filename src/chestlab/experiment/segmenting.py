"""Finding the events in a batch of files, and writing them out."""

import glob
import itertools
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from chestlab.audio import ANNOTATION_SUFFIXES, Audio, Event, read_annotations, read_audio, write_annotations
from chestlab.components import TARGET, build
from chestlab.errors import InputError
from chestlab.files import safe_name
from chestlab.outputs import Outputs, is_own
from chestlab.parallel import run_parallel
from chestlab.segmenters.base import Measuring, Segmenter, Separating, needs_annotations, padded_span

_LABEL_FILES = (
    ".TextGrid",
    ".txt",
    ".tsv",
    ".csv",
    ".eaf",
    ".svl",
    ".lab",
    ".json",
    ".Table.1.selections.txt",
)


def segmenter_of(settings: dict[str, Any]) -> Segmenter:
    segmenter = build(settings, key="segmenter")
    if not isinstance(segmenter, Segmenter):
        raise InputError(f"segmenter.{TARGET} must name a class that has 'find'.")
    return segmenter


def read_for(segmenter: Segmenter, file: Path) -> Audio:
    """A recording, with the label file beside it if the segmenter needs one."""
    audio = read_audio(file)
    if needs_annotations(segmenter):
        return replace(audio, annotations=read_annotations(_label_file(file), recording=file))
    return audio


@dataclass(frozen=True)
class Segmented:
    """What became of one file. ``name`` begins the names of its outputs."""

    file: Path
    name: str
    events: Sequence[Event] = ()
    measures: dict[str, float] = field(default_factory=dict)
    warning: str = ""
    error: str = ""


@dataclass(frozen=True)
class Batch:
    """Segments files into the folder ``out``, in each of ``formats``: those of annotations, or ``wav``."""

    segmenter: Segmenter
    out: Path
    formats: Sequence[str] = ("audacity",)
    plot: bool = False
    outputs: Outputs = field(default_factory=Outputs)

    def run(self, files: Sequence[Path]) -> Iterator[Segmented]:
        """A file that fails gets an ``error``, and the rest go on."""
        self.out.mkdir(parents=True, exist_ok=True)
        files = list({file.resolve(): file for file in files}.values())
        return run_parallel(self._try, list(zip(files, output_names(files), strict=True)))

    def _try(self, job: tuple[Path, str]) -> Segmented:
        file, name = job
        try:
            return self._segment(file, name)
        except InputError as error:
            return Segmented(file, name, error=str(error) if str(file) in str(error) else f"{file}: {error}")

    def _segment(self, file: Path, name: str) -> Segmented:
        audio = read_for(self.segmenter, file)
        events, warning = self.segmenter.find(audio), ""
        for format in self.formats:
            if format == "wav":
                warning = self._write_clips(audio, events, name)
                continue
            with self.outputs.replacing(self.out / f"{name}{ANNOTATION_SUFFIXES[format]}") as draft:
                write_annotations(draft, events, format=format, duration=audio.duration)
        if self.plot:
            from chestlab.reporting.waveform import draw_recording

            with self.outputs.replacing(self.out / f"{name}.png") as draft:
                draw_recording(audio, events, file.name).savefig(draft, format="png", dpi=120)
        measures = self.segmenter.measure(events) if isinstance(self.segmenter, Measuring) else {}
        return Segmented(file, name, events, measures, warning)

    def _write_clips(self, audio: Audio, events: Sequence[Event], name: str) -> str:
        """Returns a warning if clips of an earlier run remain, since they would pass for this run's."""
        source = self.segmenter.source(audio) if isinstance(self.segmenter, Separating) else audio
        gain = 1 / max(1.0, float(np.abs(source.samples).max()))  # integer samples would clip above 1
        earlier = set(self.out.glob(f"{glob.escape(name)}_{'[0-9]' * 5}_*.wav"))
        for number, event in enumerate(events, 1):
            clip = source.cut(*padded_span(self.segmenter, event))
            target = self.out / f"{name}_{number:05}_{safe_name(event.label or 'event')}.wav"
            with self.outputs.replacing(target) as draft, draft.open("wb") as file:
                soundfile.write(file, clip.samples * gain, clip.rate, "PCM_24", format="WAV")
            earlier.discard(target)
        return f"{len(earlier)} clip(s) of an earlier run remain, such as {min(earlier)}." if earlier else ""


def output_names(files: Sequence[Path]) -> list[str]:
    """Each file's stem, with ``-2``, ``-3`` and so on where an earlier file has it in any letter case."""
    stems, used, names = {file.stem.casefold() for file in files}, set[str](), []
    for file in files:
        name = file.stem
        if name.casefold() in used:
            numbered = (f"{file.stem}-{number}" for number in itertools.count(2))
            name = next(
                free for free in numbered if free.casefold() not in used and free.casefold() not in stems
            )
        used.add(name.casefold())
        names.append(name)
    return names


def _label_file(file: Path) -> Path:
    found = [path for suffix in _LABEL_FILES if (path := file.with_name(file.stem + suffix)).is_file()]
    if not found:
        raise InputError(
            f"{file} has no label file beside it. Add {file.stem} with {' or '.join(_LABEL_FILES)}."
        )
    # What an earlier run wrote beside the recording must not hide a person's labels.
    first, *others = [path for path in found if not is_own(path)] or found[:1]
    if others:
        logging.getLogger(__name__).warning("%s is read, and %s is not.", first, ", ".join(map(str, others)))
    return first
