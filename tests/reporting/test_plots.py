from dataclasses import replace

import numpy as np

from chestlab.evaluation.evaluate import Scoring, evaluate
from chestlab.experiment.artifacts import card_of
from chestlab.reporting import plots
from tests.support import pipeline, simulated_study


def test_a_runs_plots_keep_nothing_of_the_run_before(monkeypatch):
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
    runs = [(plain, card), (other, card), (plain, replace(card, simulated=False))]

    fresh = []
    for run in runs:
        monkeypatch.setattr(plots, "_canvases", {})
        fresh.append(plots.run_pictures(*run))
    assert all(len({pictures[name] for pictures in fresh}) == 3 for name in plots.RUN_FIGURES)
    for index in (0, 1, 0, 2):
        assert plots.run_pictures(*runs[index]) == fresh[index]
