"""Scoring a batch of files, or the cases of a manifest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from chestlab.audio.decoding import AUDIO_SUFFIXES
from chestlab.datasets.manifest import read_manifest
from chestlab.errors import InputError
from chestlab.screener.extraction import Source
from chestlab.screener.screener import Screener


def score_files(screener: Screener, paths: Sequence[Path]) -> Iterator[dict[str, Any]]:
    for file in [file for path in paths for file in _audio_files(path)]:
        yield {"file": str(file), **screener.predict(file).as_json()}


def score_manifest(screener: Screener, manifest: Path) -> Iterator[dict[str, Any]]:
    cases = defaultdict(list)
    for recording in read_manifest(manifest, labelled=False).recordings:
        cases[recording.case].append(Source(recording.path, annotations=recording.annotations))
    for case, sources in cases.items():
        yield {"case": case, **screener.predict_case(sources).as_json()}


def _audio_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if files := sorted(file for file in path.rglob("*") if file.suffix.lower() in AUDIO_SUFFIXES):
        return files
    raise InputError(f"{path} holds no audio files. Name another folder, or the files themselves.")
