"""Explaining one recording, top to bottom."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from chestlab.audio import Audio, read_audio
from chestlab.errors import AudioError, InputError, require_whole
from chestlab.explaining.explanation import STEP_SECONDS, Explanation
from chestlab.explaining.frames import Locating, by_frames
from chestlab.explaining.halving import HALVINGS, by_halving
from chestlab.explaining.segments import segments_of
from chestlab.explaining.stretches import added_up
from chestlab.explaining.weighing import Scales
from chestlab.screener.screener import Screener


def explain(
    screener: Screener,
    sound: Audio | bytes | str | os.PathLike[str],
    covariates: Mapping[str, object] | None = None,
    *,
    halvings: int = HALVINGS,
) -> Explanation:
    """Where in a recording a screener finds its evidence, for each class or finding.

    Parameters
    ----------
    sound, covariates
        As ``screener.predict`` takes them.
    halvings
        More give finer detail. Each scores one segment four times. A model that is
        `chestlab.explaining.Locating` needs none.

    Raises
    ------
    AudioError
        If the recording gets no score. Its ``status`` says why.

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> import chestlab
    >>> hearts = chestlab.datasets.SimulatedHeart(subjects=20)
    >>> features = chestlab.representations.HeartMel()
    >>> pipeline = chestlab.Pipeline(representation=features, model=LogisticRegression())
    >>> screener = chestlab.evaluate(pipeline, hearts, jobs=1).screener
    >>> explanation = chestlab.explain(screener, hearts.read().recordings[0].path)
    >>> list(explanation.table())[:3]
    ['start', 'end', 'evidence']
    """
    if not isinstance(screener, Screener):
        raise InputError(
            f"Cannot explain with a {type(screener).__name__}. Give result.screener, or what "
            "chestlab.load_model gives."
        )
    require_whole("explain", 0, halvings=halvings)
    audio = (
        sound if isinstance(sound, Audio) else read_audio(sound if isinstance(sound, bytes) else Path(sound))
    )
    prediction = screener.predict(audio, covariates)
    if prediction.status != "ok":
        raise AudioError(prediction.status, prediction.message)

    scales = Scales(screener)
    segments = segments_of(scales, audio, prediction.events)
    if locates := all(isinstance(head.classifier.model, Locating) for head in screener.heads):
        stretches = [stretch for segment in segments for stretch in by_frames(scales, segment)]
    else:
        stretches = by_halving(scales, segments, halvings)
    rows = max(1, round(audio.duration / STEP_SECONDS))
    edges = np.append(np.arange(rows) * STEP_SECONDS, audio.duration)
    curves, heard = added_up(stretches, edges, len(scales.names))

    evidence, added = dict(zip(scales.names, curves.T, strict=True)), scales.of_covariates(covariates or {})
    pooled = np.max if screener.card.unit == "event" else np.mean
    leads = pooled([segment.evidence for segment in segments], axis=0) + (list(added.values()) or 0)
    about = scales.names[int(np.argmax(leads))]
    if len(classes := screener.task.questions[0].classes) > 2:
        evidence = {classes[0]: -evidence[about], **evidence}
    return Explanation(
        audio, prediction, edges, evidence, heard, about, "frames" if locates else "halving", added
    )
