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
from chestlab.evaluation.comparison import Estimate, differences_from_first
from chestlab.evaluation.metrics import metric_functions, with_intervals
from chestlab.reporting import plots, sweep_plots
from chestlab.reporting.summary import Summary
from chestlab.reporting.waveform import draw_recording
from chestlab.screener.extraction import Source

PREVALENCES = (0.01, 0.05, 0.1, 0.2, 0.5)
SUBGROUP_METRICS = ("auroc", "sensitivity", "specificity")
MOST_AUDIO_SECONDS = 60


class Mistake(NamedTuple):
    caption: str
    picture: str = ""
    audio: Audio | None = None


@dataclass(frozen=True)
class Report:
    """The first of ``summaries`` is told in full; the others, on other data or folds, are ranked."""

    summaries: list[Summary]
    findings: list[dict[str, Any]]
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
        main = self.summaries[0]
        figures = {name: draw(main.winner.result, main.card) for name, draw in plots.RUN_FIGURES.items()}
        return {
            "main": main,
            "disclaimer": DISCLAIMER,
            "rankings": [(summary, _standing(summary)) for summary in self.summaries],
            "ranking_picture": _picture(sweep_plots.ranking_figure(main)),
            "effects": {
                group: _picture(figure) for group, figure in sweep_plots.effect_figures(main).items()
            },
            "pictures": {name.replace("_", " "): _picture(figure) for name, figure in figures.items()},
            "subgroups": list(_subgroups(main)),
            "predictive_values": predictive_values(
                *(main.winner.result.metrics[k] for k in ("sensitivity", "specificity"))
            ),
            "mistakes": [_mistake(main, error) for error in main.winner.result.worst_errors],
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


def _standing(summary: Summary) -> list[str]:
    """For each run, whether it can be told from the winner."""
    if summary.leaky:
        return ["inflated"] * len(summary.entrants)
    if len(summary.entrants) == 1:
        return ["winner"]
    settings = summary.config["metrics"]
    runs = [one.result.predictions for one in summary.entrants]
    metric = metric_functions(settings["beta"])[summary.select]
    leads = differences_from_first(runs, metric, draws=settings["bootstrap"], seed=summary.config["seed"])
    return ["winner", *("cannot be told apart" if lead.low <= 0 <= lead.high else "worse" for lead in leads)]


def _subgroups(summary: Summary) -> Iterator[list[str]]:
    result = summary.winner.result
    functions = {name: metric_functions()[name] for name in SUBGROUP_METRICS}
    for column, values in result.subgroups.items():
        for value, rows in result.predictions.groupby(np.array(values)):
            found = with_intervals(
                rows, functions, draws=summary.config["metrics"]["bootstrap"], seed=summary.config["seed"]
            )
            figures = [
                str(Estimate.of(found, name)) if name in found else "one class only" for name in functions
            ]
            cases = rows.drop_duplicates(["subject", "case"])
            yield [column, str(value) or "(not given)", str(len(cases)), str(cases.label.sum()), *figures]


def _mistake(summary: Summary, error: dict[str, Any]) -> Mistake:
    kind = "A missed positive" if error["label"] else "A false alarm"
    truth = summary.card.classes[error["label"]]
    caption = f"{kind}: case {error['case']} is {truth}, and scored {error['score']:.2f}."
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
