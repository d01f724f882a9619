import io
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread

from chestlab.evaluation.evaluate import Scoring
from chestlab.experiment.artifacts import card_of
from chestlab.reporting import canvases, plots
from tests.support import evaluate, pipeline, simulated_study


@pytest.fixture
def runs():
    study = simulated_study(subjects=24)
    plain, _ = evaluate(study, pipeline(), Scoring(bootstrap=10))
    rows = plain.predictions.drop(columns="shortcut_score")
    other = replace(
        plain,
        predictions=rows.assign(
            score=1 - rows.score, predicted=rows.predicted.mask(np.arange(len(rows)) < 3)
        ),
        metrics=plain.metrics | {"auroc": 0.123},
        by_fold=[{"f1": 0.01}, {"f1": 0.02}],
    )
    card = card_of(study, "test", plain)
    renamed = replace(other, by_fold=[{"auroc": 0.01}, {"auroc": 0.02}])
    return [(plain, card), (other, card), (plain, replace(card, simulated=False)), (renamed, card)]


def saved_whole(draw, run):
    draw(*run).savefig(png := io.BytesIO())
    return imread(io.BytesIO(png.getvalue()))


def test_a_runs_plots_equal_those_that_matplotlib_saves_from_a_new_figure(runs, monkeypatch):
    fresh = []
    for run in runs:
        monkeypatch.setattr(canvases, "_canvases", {})
        fresh.append({name: saved_whole(draw, run) for name, draw in plots.RUN_FIGURES.items()})
    assert all(len({pictures[name].tobytes() for pictures in fresh[:3]}) == 3 for name in plots.RUN_FIGURES)
    assert not np.array_equal(fresh[3]["folds"], fresh[1]["folds"])

    monkeypatch.setattr(canvases, "_canvases", {})
    for index in (0, 1, 3, 0, 2):
        for name, picture in plots.run_pictures(*runs[index]).items():
            np.testing.assert_array_equal(imread(io.BytesIO(picture)), fresh[index][name], name)
        # A report saves the same figures, between one run's pictures and the next's.
        for name, draw in plots.RUN_FIGURES.items():
            np.testing.assert_array_equal(saved_whole(draw, runs[index]), fresh[index][name], name)
            draw(*runs[index]).savefig(io.BytesIO(), dpi=150)
