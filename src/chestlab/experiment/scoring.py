"""Scoring a batch of files, or the cases of a manifest."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chestlab.components import build
from chestlab.datasets.layout import files_in
from chestlab.errors import InputError
from chestlab.screener.extraction import Source
from chestlab.screener.screener import Screener
from chestlab.tables import column_key

if TYPE_CHECKING:
    from chestlab.datasets.base import Recording

log = logging.getLogger(__name__)


def score_files(
    screener: Screener, paths: Sequence[Path], covariates: Mapping[str, str]
) -> Iterator[dict[str, Any]]:
    for file in files_in(paths):
        yield {"file": str(file), **screener.predict(file, covariates).as_json()}


def score_manifest(
    screener: Screener, manifest: Path, settings: Sequence[str], covariates: Mapping[str, str]
) -> Iterator[dict[str, Any]]:
    """``settings`` are overrides of ``dataset=manifest``, such as ``dataset.columns.path=file``.

    ``covariates`` stand in where the manifest has no column or an empty cell.
    """
    for case, recordings in _cases(manifest, settings).items():
        sources = [Source(recording.path, annotations=recording.annotations) for recording in recordings]
        given = {column_key(name): value for name, value in covariates.items()}
        for name in map(column_key, screener.covariates):
            if values := {recording.metadata.get(name, "") for recording in recordings} - {""}:
                given[name] = "+".join(sorted(values))  # as in training
        try:
            yield {"case": case, **screener.predict_case(sources, given).as_json()}
        except InputError as error:
            raise InputError(f"{manifest}, case {case}: {error}") from error


def _cases(manifest: Path, settings: Sequence[str]) -> dict[str, list["Recording"]]:
    from chestlab.datasets.manifest import Manifest
    from chestlab.datasets.sheets.advice import UnreadSheetError
    from chestlab.experiment.config import compose

    config = compose(["dataset=manifest", *settings])["dataset"]
    dataset = build(config, key="dataset")
    if not isinstance(dataset, Manifest):
        raise InputError(
            f"--manifest reads a sheet, which dataset={config['name']} is not. Leave that setting out."
        )
    try:
        listing = replace(dataset, path=manifest).read(training=False)
    except UnreadSheetError as error:
        flags = [word for override in error.overrides for word in ("--set", override)]
        raise UnreadSheetError(error.problem, flags) from error
    for note in listing.notes:
        log.warning("Note: %s", note)
    cases = defaultdict(list)
    for recording in listing.recordings:
        cases[recording.case].append(recording)
    return cases
