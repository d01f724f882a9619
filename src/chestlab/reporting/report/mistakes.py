"""The winner's worst errors, drawn from their recordings."""

from pathlib import Path
from typing import Any, NamedTuple

from chestlab.audio import Audio, Event
from chestlab.errors import InputError
from chestlab.evaluation.result import Result
from chestlab.reporting.report.embedding import picture_uri
from chestlab.reporting.waveform import draw_recording
from chestlab.screener.extraction import Source


class Mistake(NamedTuple):
    caption: str
    picture: str = ""
    audio: Audio | None = None


def mistake_of(result: Result, error: dict[str, Any]) -> Mistake:
    truth, decided = (
        result.task.label_name(label)
        for label in (error["label"], error.get("predicted", 1 - error["label"]))
    )
    caption = f"Case {error['case']} is {truth}. It scored {error['score']:.2f}, and was called {decided}."
    try:
        audio = Source(Path(error["file"]), error["digest"]).read()
    except InputError:
        return Mistake(
            f"{caption} Its file, {Path(error['file']).name}, has moved or changed, so it is not drawn."
        )
    figure = draw_recording(audio, [Event(*event) for event in error["events"]], Path(error["file"]).name)
    return Mistake(caption, picture_uri(figure, "jpeg"), audio)
