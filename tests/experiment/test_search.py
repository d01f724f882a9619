import optuna
import pytest

import chestlab
from chestlab.experiment import training_job
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from tests.support import quick

FOREST = [
    one
    for one in quick("model.n_estimators=5", "calibration.folds=1", "search=forest")
    if one != "model=logistic"
]


def trials(sweep):
    study = optuna.load_study(study_name=sweep, storage="sqlite:///mlruns/optuna.db")
    return study.get_trials(states=[optuna.trial.TrialState.COMPLETE])


def test_a_search_prunes_registers_and_extends_its_stored_study(store):
    first = chestlab.train(*FOREST, "hydra.sweeper.n_trials=9")
    (sweep,) = search(store, {tags.KIND: "train"})
    children = sweep.children()
    pruned = [run for run in children if tags.PRUNED in run.tags]
    assert len(children) == len(trials(first.sweep)) == len(first.ranking) + len(pruned) == 9
    assert pruned
    assert not first.failed
    assert first.model == "models:/simulated_cough@champion"
    assert "corrected_matched_auroc" in sweep.metrics

    assert chestlab.train(*FOREST, "hydra.sweeper.n_trials=2").sweep == first.sweep
    assert len({str(trial.params) for trial in trials(first.sweep)}) == 11


def test_an_interrupted_search_runs_only_what_remains(store, monkeypatch):
    evaluate, allowed = training_job.evaluate_pipeline, iter([True, True, False, True])

    def interrupted(*args, **kwargs):
        if not next(allowed):
            raise KeyboardInterrupt
        return evaluate(*args, **kwargs)

    monkeypatch.setattr(training_job, "evaluate_pipeline", interrupted)
    with pytest.raises(KeyboardInterrupt):
        chestlab.train(*FOREST, "hydra.sweeper.n_trials=3")
    outcome = chestlab.train(*FOREST, "hydra.sweeper.n_trials=3")
    assert (len(trials(outcome.sweep)), len(outcome.ranking), outcome.failed) == (3, 3, {})


@pytest.mark.parametrize(
    "overrides",
    [["search=cnn", "model.epochs=1"], ["search=pipeline", "model=lda,logistic", "representation=mfcc,mel"]],
)
def test_the_other_spaces_run(store, overrides):
    outcome = chestlab.train(*overrides, "dataset.subjects=20", "jobs=1", "hydra.sweeper.n_trials=2")
    assert (len(trials(outcome.sweep)), outcome.failed) == (2, {})
    assert outcome.model
