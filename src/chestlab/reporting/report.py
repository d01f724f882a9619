"""A sweep as one HTML file that needs nothing else."""

import base64
import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import numpy as np
from matplotlib.figure import Figure

from chestlab.audio import Audio, Event
from chestlab.audio.playback import playable_wav
from chestlab.errors import DISCLAIMER, InputError
from chestlab.evaluation import plots
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.result import Result
from chestlab.reporting import sweep_plots
from chestlab.reporting.waveform import draw_recording
from chestlab.screener.extraction import Source

MARK = '<meta name="chestlab-format-version"'  # by which a report is known for ours
PREVALENCES = (0.01, 0.05, 0.1, 0.2, 0.5)
SUBGROUP_METRICS = ("auroc", "sensitivity", "specificity")
MOST_AUDIO_SECONDS = 60


class Mistake(NamedTuple):
    caption: str
    picture: str = ""
    audio: Audio | None = None


@dataclass(frozen=True)
class Report:
    """The first of ``comparisons`` is told in full; the others, on other data or folds, are ranked."""

    comparisons: list[Comparison]
    findings: list[dict[str, Any]] | None  # of the audit, if there was one
    left_out: list[str]
    command: str
    origin: dict[str, str]

    def html(self, *, with_audio: bool) -> str:
        pages = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__, "."), autoescape=True, undefined=jinja2.StrictUndefined
        )
        pages.filters |= {"wav": _wav}
        return pages.get_template("report.html.j2").render(
            report=self, with_audio=with_audio, **self._content
        )

    @cached_property
    def _content(self) -> dict[str, Any]:
        main = self.comparisons[0]
        figures = {name: draw(main.winner) for name, draw in plots.RUN_FIGURES.items()}
        return {
            "main": main,
            "disclaimer": DISCLAIMER,
            "rankings": [(comparison, _standing(comparison)) for comparison in self.comparisons],
            "ranking_picture": _picture(sweep_plots.ranking_figure(main)),
            "effects": {
                group: _picture(figure) for group, figure in sweep_plots.effect_figures(main).items()
            },
            "pictures": {name.replace("_", " "): _picture(figure) for name, figure in figures.items()},
            "subgroups": list(_subgroups(main.winner)),
            "predictive_values": predictive_values(
                *(main.winner.metrics[k] for k in ("sensitivity", "specificity"))
            ),
            "mistakes": [_mistake(main.winner, error) for error in main.winner.worst_errors],
        }


def predictive_values(
    sensitivity: float, specificity: float
) -> list[tuple[float, float | None, float | None]]:
    """At each prevalence, the chance that a positive result is right, and that a negative one is."""

    def share(right: float, wrong: float) -> float | None:
        return right / (right + wrong) if right + wrong else None

    return [
        (
            p,
            share(sensitivity * p, (1 - specificity) * (1 - p)),
            share(specificity * (1 - p), (1 - sensitivity) * p),
        )
        for p in PREVALENCES
    ]


def _standing(comparison: Comparison) -> list[str]:
    """For each run, whether it can be told from the winner."""
    if comparison.results[0].leaky:
        return ["inflated"] * len(comparison.results)
    return [
        "winner",
        *("cannot be told apart" if lead.low <= 0 <= lead.high else "worse" for lead in comparison.leads),
    ]


def _subgroups(result: Result) -> Iterator[list[str]]:
    for column, values in result.subgroups.items():
        for value in sorted(set(values)):
            within = np.array(values) == value
            statistics = result.task.statistics(result.predictions, within=within)
            found = result.bootstrap.estimates({name: statistics[name] for name in SUBGROUP_METRICS})
            cases = result.predictions[within].drop_duplicates(["subject", "case"])
            figures = [str(found.get(name, "one class only")) for name in SUBGROUP_METRICS]
            yield [
                column,
                str(value) or "(not given)",
                str(len(cases)),
                str((cases.label > 0).sum()),
                *figures,
            ]


def _mistake(result: Result, error: dict[str, Any]) -> Mistake:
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
    return Mistake(caption, _picture(figure, "jpeg"), audio)


def _picture(figure: Figure, form: str = "png") -> str:
    figure.savefig(buffer := io.BytesIO(), format=form, dpi=150 if form == "png" else 90)
    return _data_uri(f"image/{form}", buffer.getvalue())


def _wav(audio: Audio) -> str:
    return _data_uri("audio/wav", playable_wav(audio.cut(0, MOST_AUDIO_SECONDS)))


def _data_uri(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
