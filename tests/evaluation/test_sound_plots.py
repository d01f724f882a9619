from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from chestlab.cli import main
from chestlab.errors import InputError
from chestlab.evaluation.diagnostics import sound_figures
from chestlab.evaluation.evaluate import segments_for
from tests.support import pipeline, quick, simulated_study


def test_a_run_logs_the_plots_that_it_asks_for(store):
    assert main(["train", *quick("plots=[distributions,time_frequency]", "output=best")]) == 0
    assert {"distributions", "time_frequency"} <= {path.stem for path in Path("best/plots").glob("*.png")}
    assert not Path("best/plots/features.png").exists()


def test_features_are_drawn_by_class_from_the_training_cases_alone():
    study, recipe = simulated_study(subjects=16, recordings_per_subject=1), pipeline()
    segments, design = segments_for(study, recipe), replace(study.design, train=np.arange(12))
    labels = segments.targets[segments.cases, 0]
    table = np.random.default_rng(0).normal(size=(16, 20))
    table[:, 7] = np.where(segments.cases < 12, labels + 5, 100)
    figure = sound_figures("features", design, replace(segments, features=table), recipe.extractor)[
        "features"
    ]
    first = figure.axes[0]
    assert first.get_title() == "feature 7"
    assert {value for line in first.lines for value in line.get_xdata()} == {5, 6}
    with pytest.raises(InputError, match="mean 'features'"):
        sound_figures(["feature"], design, segments, recipe.extractor)
