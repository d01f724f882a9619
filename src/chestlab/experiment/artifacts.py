"""The files that a run leaves: the same in MLflow and in ``output``."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import soundfile
import yaml
from matplotlib.figure import Figure

from chestlab.audio import Audio
from chestlab.evaluation import plots
from chestlab.evaluation.cases import Exclusion
from chestlab.evaluation.curves import CURVES, curve_table
from chestlab.evaluation.design import LEAK
from chestlab.evaluation.result import FORMAT_VERSION, Result
from chestlab.files import read_stamped_json, safe_name, write_json, write_text
from chestlab.notes import CAVEAT
from chestlab.tables import to_csv
from chestlab.tasks import TwoClasses
from chestlab.tracking import tags
from chestlab.tracking.pyfunc import save_model
from chestlab.tracking.runs import Run

RESULT = "result.json"
VERDICT = "verdict.json"
CONFIG = "config.yaml"
AUDIT = "audit.json"
MODEL = "model"
MODEL_CARD = "model_card.md"
PREDICTIONS_TABLE = "predictions.json"  # the form in which MLflow's UI sorts, filters and compares rows
PLOTS = "plots"
CARD = "model/data/screener/screener.json"


def write_result(folder: Path, result: Result) -> None:
    write_text(
        folder / CONFIG,
        yaml.safe_dump(json.loads(json.dumps(result.config)), sort_keys=False, allow_unicode=True),
    )
    write_json(folder / "metrics.json", result.metrics)
    write_json(folder / VERDICT, result.verdict.as_json())
    result.save(folder / RESULT)
    for name, table in _tables(result).items():
        write_text(folder / f"{name}.csv", to_csv(table))
    for name, draw in plots.RUN_FIGURES.items():
        draw(result).savefig(folder / PLOTS / f"{name}.png")
    _write_exhibits(folder, result)


def write_model(folder: Path, result: Result) -> None:
    assert result.screener is not None
    card = replace(result.screener.card, metrics=result.metrics, verdict=result.verdict.as_json())
    save_model(replace(result.screener, card=card), folder / MODEL)


def read_result(run: Run, folder: Path) -> Result:
    content = read_stamped_json(run.download(RESULT, folder), newest=FORMAT_VERSION)
    return Result.from_json(content if content["format_version"] > 1 else _upgraded(content, run, folder))


def _upgraded(content: dict[str, Any], run: Run, folder: Path) -> dict[str, Any]:
    """Format 1 has two classes, and leaves the rest to the run's config, tags and model."""
    card = json.loads(run.download(CARD, folder).read_bytes())["card"]
    notes = [{"kind": CAVEAT, "message": note} for note in card["notes"]]
    if tags.LEAKY in run.tags:
        notes[-1]["kind"] = LEAK
    study = {key: card[key] for key in ("dataset", "simulated", "unit")} | {
        "confounders": content.pop("confounders"),
        "digest": run.tags[tags.DATA],
        "folds_digest": run.tags[tags.FOLDS],
        "cross_validated": len(content["by_fold"]) > 1,
    }
    config = yaml.safe_load(run.download(CONFIG, folder).read_bytes())
    return content | {
        "name": run.name,
        "task": [TwoClasses.kind, card["classes"]],
        "study": study,
        "config": config,
        "notes": notes,
        "fitted": True,
    }


def predictions(result: Result) -> pd.DataFrame:
    """With classes as whole numbers, though some are missing."""
    rows = result.predictions
    whole = [name for name in rows if name.startswith(("predicted", "label_")) and rows[name].dtype == float]
    return rows.astype(dict.fromkeys(whole, "Int64"))


def _tables(result: Result) -> dict[str, pd.DataFrame]:
    tables = {
        "predictions": predictions(result),
        "excluded": pd.DataFrame(result.study.excluded, columns=Exclusion._fields),
        **{f"{PLOTS}/{name}": curve_table(name, result.task, result.predictions) for name in CURVES},
    }
    if result.chosen_features:
        tables["chosen_features"] = pd.DataFrame(result.chosen_features.items(), columns=["feature", "folds"])
    return tables


def _write_exhibits(folder: Path, result: Result) -> None:
    questions = result.task.questions
    classes = questions[0].classes if len(questions) == 1 else ("absent", "present")
    for name, exhibit in result.exhibits.items():
        if isinstance(exhibit, Figure):
            exhibit.savefig(folder / PLOTS / f"{name}.png")
            continue
        (folder / "balancer").mkdir(exist_ok=True)
        if isinstance(exhibit, Audio):
            soundfile.write(folder / "balancer" / f"{safe_name(name)}.wav", exhibit.samples, exhibit.rate)
        else:
            figure = plots.scatter(exhibit, name, classes, simulated=result.study.simulated)
            figure.savefig(folder / "balancer" / f"{safe_name(name)}.png")
