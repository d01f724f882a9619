"""The files that a run leaves: the same in MLflow and in ``output``."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import soundfile

from chestlab.audio import Audio
from chestlab.evaluation import leaky
from chestlab.evaluation.cohort import Exclusion
from chestlab.evaluation.result import Result
from chestlab.evaluation.study import Study
from chestlab.experiment.config import Config, as_yaml
from chestlab.files import safe_name, write_json, write_text
from chestlab.reporting import plots
from chestlab.screener.card import Card
from chestlab.screener.fitting import Fit
from chestlab.tables import to_csv
from chestlab.tracking.pyfunc import save_model

RESULT = "result.json"
CONFIG = "config.yaml"
AUDIT = "audit.json"
MODEL = "model"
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


def write_artifacts(folder: Path, config: Config, study: Study, result: Result, fit: Fit, card: Card) -> None:
    write_text(folder / CONFIG, as_yaml(config))
    write_json(folder / "metrics.json", result.metrics)
    decisions = result.predictions.astype({"predicted": "Int64", "predicted_at_half": "Int64"})
    write_text(folder / "predictions.csv", to_csv(decisions))
    write_text(
        folder / "excluded.csv", to_csv(pd.DataFrame(study.cohort.excluded, columns=Exclusion._fields))
    )
    result.save(folder / RESULT)
    if result.chosen_features:
        chosen = pd.DataFrame(result.chosen_features.items(), columns=["feature", "folds"])
        write_text(folder / "chosen_features.csv", to_csv(chosen))
    for name, table in plots.curve_tables(result.predictions).items():
        write_text(folder / "plots" / f"{name}.csv", to_csv(table))
    for name, figure in plots.run_figures(result, card).items():
        figure.savefig(folder / "plots" / f"{name}.png")
    for name, exhibit in fit.exhibits.items():
        (stem := folder / "balancer" / safe_name(name)).parent.mkdir(exist_ok=True)
        if isinstance(exhibit, Audio):
            soundfile.write(f"{stem}.wav", exhibit.samples, exhibit.rate)
        else:
            plots.scatter(exhibit, name, card).savefig(f"{stem}.png")
    save_model(replace(fit.screener, card=card), folder / MODEL)
