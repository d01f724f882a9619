"""Which stretches of the waveform are scored, and the loop that scores each."""

from collections.abc import Callable
from typing import Any

import numpy as np
from onnx import numpy_helper

from chestlab.export.graph import Graph
from chestlab.export.heart import heartbeat
from chestlab.export.parts import converter_of, unknown
from chestlab.export.signals import lengthened
from chestlab.export.tensor import Tensor

EVENTS = "events"


def spans(segmenter: Any, waveform: Tensor, rate: int) -> Tensor | None:
    """``(segments, 2)`` starts and ends in seconds, or None for the whole waveform."""
    if converter := converter_of(segmenter, _SEGMENTERS):
        return converter(segmenter, waveform, rate)
    raise unknown("segmenter", segmenter, _SEGMENTERS)


def for_each(times: Tensor | None, sound: Tensor, rate: int, score: Callable[[Tensor], Tensor]) -> Tensor:
    """A row for each segment: its status, and then what ``score`` gives for its clip."""
    graph = Graph(outer := sound.graph)
    clip = graph.adopt(sound)
    if times is not None:
        place = graph.input(graph.name("segment"), np.int64, [])
        edges = (graph.adopt(times)[place] * rate).op("Round").astype(np.int64)
        clip = clip[edges[0] : edges[1]]
    graph.refuse(clip.length() < 1, "too_short")
    values = score(lengthened(clip, 1))
    row = graph.concatenate([graph.status().astype(float)[None], values])
    if times is None:
        outer.nodes += graph.nodes
        outer.constants += graph.constants
        return outer.adopt(row)[None]
    going = graph.input(graph.name("going"), np.bool_, [])
    body = graph.finished({graph.name("going"): (going, []), graph.name("row"): (row, ["values"])})
    return outer.op("Loop", times.length(), True, body=body, dtype=float)


def _windows(window: Any, waveform: Tensor, rate: int) -> Tensor:
    graph, duration = waveform.graph, waveform.length().astype(float) / rate
    last, hop = (duration - window.seconds).at_least(0), max(window.hop_seconds, 1 / rate)
    count = (((last / hop * 1e6).op("Round") + 999_999).astype(np.int64)) / 1_000_000
    starts = graph.concatenate([graph.arange(0, count).astype(float) * hop, last[None]])[:, None]
    return graph.concatenate([starts, (starts + window.seconds).at_most(duration)], axis=1)


def _annotations(annotations: Any, waveform: Tensor, rate: int) -> Tensor:
    """The caller gives them in a second input. Without it, the whole waveform is one event."""
    graph, duration = waveform.graph, waveform.length().astype(float) / rate
    events = graph.input(EVENTS, np.float64, [EVENTS, 2]).at_least(0).at_most(duration)
    graph.constants.append(numpy_helper.from_array(np.array([[0, np.inf]]), EVENTS))
    is_inside = events[:, 1:] > events[:, :1]
    return (events + np.array([-1, 1]) * annotations.pad_seconds).at_least(0) * is_inside


_SEGMENTERS: dict[str, Callable[[Any, Tensor, int], Tensor | None]] = {
    "Annotations": _annotations,
    "Heartbeat": heartbeat,
    "Whole": lambda *_: None,
    "Window": _windows,
}
