"""The files that a run leaves: the same in MLflow and in ``output``."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import soundfile

from chestlab.audio import Audio
from chestlab.evaluation import leaky
from chestlab.evaluation.cohort import Exclusion
from chestlab.evaluation.curves import CURVES
from chestlab.evaluation.result import Result
from chestlab.evaluation.study import Study
from chestlab.experiment.config import Config, as_yaml
from chestlab.files import safe_name, write_json, write_text
from chestlab.parallel import meanwhile
from chestlab.reporting import plots
from chestlab.screener.card import Card
from chestlab.screener.fitting import Fit
from chestlab.tables import to_csv
from chestlab.tracking.pyfunc import save_model

RESULT = "result.json"
CONFIG = "config.yaml"
AUDIT = "audit.json"
MODEL = "model"
PLOTS = "plots"
CARD = "model/data/screener/screener.json"


def card_of(study: Study, name: str, result: Result) -> Card:
    cohort = study.cohort
    heard = [one.facts for case in cohort.cases if not case.held_out for one in case.recordings]
    sizes = [(facts.duration, facts.bandwidth) for facts in heard if facts.status == "ok"]
    durations, bandwidths = np.quantile(sizes, [0.005, 0.995], axis=0).T.tolist()
    return Card(
        dataset=cohort.dataset.name,
        pipeline=name,
        simulated=cohort.dataset.simulated,
        unit=cohort.dataset.unit,
        classes=cohort.classes.names,
        notes=[*cohort.notes, *([leaky.WARNING] if study.leaky else [])],
        metrics=result.metrics,
        duration_range=durations,
        bandwidth_range=bandwidths,
    )


def write_findings(folder: Path, config: Config, study: Study, result: Result) -> None:
    """The files that need not wait for the refit."""
    write_text(folder / CONFIG, as_yaml(config))
    for name, table in _tables(study, result).items():
        write_text(folder / f"{name}.csv", to_csv(table))


def write_refit(folder: Path, result: Result, fit: Fit, card: Card) -> None:
    """The model, and the files that hold its threshold."""
    write_json(folder / "metrics.json", result.metrics)
    result.save(folder / RESULT)
    _write_exhibits(folder / "balancer", fit, card)
    save_model(replace(fit.screener, card=replace(card, metrics=result.metrics)), folder / MODEL)


@contextmanager
def drawing_plots(folder: Path, result: Result, card: Card) -> Iterator[None]:
    """Have a worker draw the plots while the body runs. Only one, so that the body keeps a core."""
    with meanwhile(partial(plots.run_pictures, card=card), [result]) as drawn:
        yield
    (folder / PLOTS).mkdir(exist_ok=True)
    for name, picture in drawn[0].items():
        (folder / PLOTS / f"{name}.png").write_bytes(picture)


def _tables(study: Study, result: Result) -> dict[str, pd.DataFrame]:
    tables = {
        "predictions": result.predictions.astype({"predicted": "Int64", "predicted_at_half": "Int64"}),
        "excluded": pd.DataFrame(study.cohort.excluded, columns=Exclusion._fields),
        **{f"{PLOTS}/{name}": points(result.predictions) for name, points in CURVES.items()},
    }
    if result.chosen_features:
        tables["chosen_features"] = pd.DataFrame(result.chosen_features.items(), columns=["feature", "folds"])
    return tables


def _write_exhibits(folder: Path, fit: Fit, card: Card) -> None:
    for name, exhibit in fit.exhibits.items():
        folder.mkdir(exist_ok=True)
        if isinstance(exhibit, Audio):
            soundfile.write(folder / f"{safe_name(name)}.wav", exhibit.samples, exhibit.rate)
        else:
            plots.scatter(exhibit, name, card).savefig(folder / f"{safe_name(name)}.png")
