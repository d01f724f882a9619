"""Scoring a batch of files, or the cases of a manifest."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from chestlab.datasets.layout import files_in
from chestlab.datasets.manifest import read_manifest
from chestlab.screener.extraction import Source
from chestlab.screener.screener import Screener

log = logging.getLogger(__name__)


def score_files(screener: Screener, paths: Sequence[Path]) -> Iterator[dict[str, Any]]:
    for file in files_in(paths):
        yield {"file": str(file), **screener.predict(file).as_json()}


def score_manifest(
    screener: Screener, manifest: Path, settings: Sequence[str] = ()
) -> Iterator[dict[str, Any]]:
    """``settings`` are overrides of ``dataset=manifest``, such as ``dataset.columns.path=file``."""
    from chestlab.experiment.config import compose

    dataset = compose(["dataset=manifest", *settings])["dataset"]
    layout = {key: dataset[key] for key in ("root", "columns", "encoding")}
    cases = defaultdict(list)
    listing = read_manifest(manifest, labelled=False, **layout)
    for note in listing.notes:
        log.warning("Note: %s", note)
    for recording in listing.recordings:
        cases[recording.case].append(Source(recording.path, annotations=recording.annotations))
    for case, sources in cases.items():
        yield {"case": case, **screener.predict_case(sources).as_json()}
