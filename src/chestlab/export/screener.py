"""A whole screener as one ONNX model."""

import json
from collections.abc import Sequence

import numpy as np
import onnx
from onnx import helper

from chestlab import __version__, limits
from chestlab.errors import InputError
from chestlab.export import classifier, representations, segmenters
from chestlab.export.graph import OPSETS, STATUSES, Graph
from chestlab.export.signals import lengthened
from chestlab.export.tensor import Tensor
from chestlab.screener.classifier import CONTEXT_SHARE
from chestlab.screener.head import Head
from chestlab.screener.screener import Screener
from chestlab.tasks import Findings

FORMAT_VERSION = 1
WAVEFORM = "waveform"


def onnx_model(screener: Screener) -> onnx.ModelProto:
    if screener.covariates:
        raise InputError(
            f"The covariates {', '.join(screener.covariates)} cannot be exported: the graph takes the sound "
            "alone. Train without dataset.covariates, or hand over the model's folder."
        )
    if screener.kind == "bundle":
        raise InputError(
            "The model Ensemble cannot be exported. Export one of its members, trained alone, or hand over "
            "the model's folder."
        )
    segmenter, representation = screener.extractor.segmenter, screener.extractor.representation
    converter = representations.converter(representation)
    rate = converter.rate(representation)
    waveform = _checked(Graph().input(WAVEFORM, np.float32, ["samples"]).astype(float), rate)

    def margins_of(clip: Tensor) -> Tensor:
        features = representations.features(representation, clip, screener.kind)
        by_head = [classifier.margins(head.classifier, features, screener.kind) for head in screener.heads]
        return clip.graph.concatenate(by_head)

    times = segmenters.spans(segmenter, waveform, rate)
    rows = segmenters.for_each(times, converter.prepare(representation, waveform), rate, margins_of)
    by_event = screener.card.unit == "event"
    rows = rows if by_event else _pooled(rows)
    margins = rows[:, 1:]
    if by_event and screener.pooling == "context":
        margins = margins + (_pooled(rows)[:, 1:] - margins) * CONTEXT_SHARE
    outputs = _answers(screener, margins, waveform.graph.status(rows[:, 0]))
    shapes: dict[str, list[int | str]] = {name: [] for name in outputs} | {
        "scores": [len(screener.task.names)]
    }
    graph = waveform.graph.finished(
        {
            name: (tensor, ["scored", *shapes[name]]) if by_event else (tensor[0], shapes[name])
            for name, tensor in outputs.items()
        }
    )
    opsets = [helper.make_opsetid(domain, version) for domain, version in OPSETS.items()]
    model = helper.make_model_gen_version(
        graph, opset_imports=opsets, producer_name="chestlab", producer_version=__version__
    )
    model.doc_string = screener.card.notice
    helper.set_model_props(model, _metadata(screener, rate))
    return model


def _checked(waveform: Tensor, rate: int) -> Tensor:
    """Refused as by `chestlab.read_audio`."""
    graph, sound = waveform.graph, lengthened(waveform, 1)
    is_broken = (sound - sound).op("IsNaN", dtype=bool)
    graph.refuse(is_broken.astype(float).max() > 0, "non_finite")
    graph.refuse(waveform.length().astype(float) / rate < limits.MIN_SECONDS, "too_short")
    graph.refuse(sound.max() - sound.min() < 2 * limits.SILENT_PEAK, "silent")
    return graph.where(is_broken, 0, sound)


def _pooled(rows: Tensor) -> Tensor:
    """One row: the mean of the segments that have a score, or else the last with its status."""
    graph, is_scored = rows.graph, rows[:, :1] <= 0
    count = is_scored.astype(float).sum()
    mean = graph.where(rows[:, :1] > 0, 0, rows).sum(0, keepdims=True) / count.at_least(1)
    return graph.where(count <= 0, rows[-1:], mean)


def _answers(screener: Screener, margins: Tensor, status: Tensor) -> dict[str, Tensor]:
    """As the task's ``answer`` gives them, with NaN and -1 where there is none."""
    graph = margins.graph
    if isinstance(screener.task, Findings):
        by_head = [_calibrated(head, margins[:, k : k + 1]) for k, head in enumerate(screener.heads)]
        scores = graph.concatenate([probabilities[:, 1:] for probabilities in by_head], axis=1)
        score, label = scores.max(1), _reaches(scores, list(screener.thresholds.values())).max(1)
    else:
        (head,) = screener.heads
        scores = _calibrated(head, margins)
        score = scores[:, 1:].sum(1)
        if head.decision.threshold is None:
            label = (scores * head.decision.weights).op("ArgMax", axis=1, keepdims=0, dtype=np.int64)
        else:
            label = _reaches(scores[:, 1], [head.decision.threshold])
    return {
        "scores": graph.where(status[:, None] > 0, np.nan, scores).astype(np.float32),
        "score": graph.where(status > 0, np.nan, score).astype(np.float32),
        "label": graph.where(status > 0, -1, label),
        "status": status,
    }


def _calibrated(head: Head, margins: Tensor) -> Tensor:
    (slope,) = head.calibration.slopes
    return (margins * slope + head.calibration.intercepts).padded(1, 0, axis=1).softmax(1)


def _reaches(scores: Tensor, thresholds: Sequence[float]) -> Tensor:
    return (scores >= thresholds).astype(np.int64)


def _metadata(screener: Screener, rate: int) -> dict[str, str]:
    """Whatever is not text is JSON."""
    is_findings = isinstance(screener.task, Findings)
    entries = {
        "format_version": FORMAT_VERSION,
        "sample_rate": rate,
        "task": screener.task.kind,
        "classes": screener.task.names,
        "threshold": list(screener.thresholds.values()) if is_findings else screener.threshold,
        "statuses": STATUSES,
        "pooling": screener.pooling,
        "dataset": screener.card.dataset,
        "pipeline": screener.card.pipeline,
        "notice": screener.card.notice,
    }
    return {key: value if isinstance(value, str) else json.dumps(value) for key, value in entries.items()}
