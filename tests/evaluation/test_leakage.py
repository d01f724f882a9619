"""The claims that chestlab exists to keep."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestClassifier

from chestlab.balancers import RandomOver
from chestlab.datasets import Covid19Cough, SimulatedCough
from chestlab.errors import InputError
from chestlab.evaluation import CrossCorpus, GroupedKFold, Leaky, RepeatedHoldout
from chestlab.evaluation.study import Study
from chestlab.evaluation.subcohorts import with_shuffled_labels
from chestlab.models import LinearSvm
from chestlab.screener.cache import Cache
from chestlab.screener.fitting import fit_screener
from chestlab.segmenters import Annotations, Whole
from tests.support import evaluate, pipeline, segments_of, simulated_study


def forest():
    return RandomForestClassifier(30)


def test_random_labels_stay_at_chance_and_the_leaky_evaluation_inflates_them():
    data = {"subjects": 120, "recordings_per_subject": 3, "prevalence": 0.25, "effect": 0, "confounding": 0}
    oversampled = pipeline(balancer=RandomOver(), model=forest())
    sound = evaluate(simulated_study(**data), oversampled)
    leaky = evaluate(simulated_study(Leaky(), **data), oversampled)
    assert sound.metrics["auroc"] == pytest.approx(0.5, abs=0.12)
    assert leaky.metrics["auroc"] > 0.9


def test_a_confounder_raises_the_pooled_auroc_and_not_the_matched():
    study = simulated_study(subjects=400, recordings_per_subject=1, prevalence=0.5, effect=0, confounding=0.7)
    metrics = evaluate(study, pipeline()).metrics
    assert min(metrics["auroc"], metrics["shortcut_auroc"]) > 0.78
    assert metrics["matched_auroc"] == pytest.approx(0.5, abs=0.1)


def test_a_real_effect_is_found_and_one_seed_gives_the_same_predictions_twice():
    study = simulated_study(subjects=50, effect=2)
    first, again, other = (
        evaluate(study, pipeline(balancer=RandomOver(), model=forest(), seed=seed)) for seed in (0, 0, 1)
    )
    assert first.metrics["matched_auroc"] > 0.7
    pd.testing.assert_frame_equal(first.predictions, again.predictions, check_exact=True)
    assert not first.predictions.score.equals(other.predictions.score)


def test_nothing_about_a_test_case_reaches_the_fitted_screener():
    study, recipe = simulated_study(subjects=30), pipeline(balancer=RandomOver(), model=LinearSvm([0.001, 1]))
    segments = segments_of(study, recipe)
    train, test = study.design.splits[0]
    before = fit_screener(recipe, segments, train).screener.heads[0]
    segments.targets[test] = 1 - segments.targets[test]
    for row in segments.rows(test):
        segments.features[row] = segments.features[row] * 100
    after = fit_screener(recipe, segments, train).screener.heads[0]
    assert (after.calibration, after.decision) == (before.calibration, before.decision)
    np.testing.assert_array_equal(
        after.classifier.model.machine_.coef_, before.classifier.model.machine_.coef_
    )


@dataclass
class Spy:
    seen: list = field(default_factory=list)

    def balance(self, examples, *, waveforms, seed):
        self.seen.append(examples.origins)
        return examples


def test_inner_folds_are_by_subject_and_made_before_balancing():
    study, spy = simulated_study(subjects=30), Spy()
    recipe = pipeline(balancer=spy)
    segments = segments_of(study, recipe)
    fit_screener(recipe, segments, study.design.splits[0].train)
    *inner, whole = (set(rows) for rows in spy.seen)
    assert len(inner) == 3
    for rows in inner:
        trained, held = (set(segments.subjects[segments.cases[list(side)]]) for side in (rows, whole - rows))
        assert held
        assert not trained & held


@dataclass
class Picky:
    """Finds nothing in the quieter recordings."""

    def find(self, audio):
        return Whole().find(audio) if np.abs(audio.samples).max() > 0.27 else []


def test_a_segmenter_cannot_drop_cases():
    study = simulated_study(subjects=60, recordings_per_subject=1)
    result = evaluate(study, pipeline(segmenter=Picky()))
    unscored = result.predictions[result.predictions.status == "no_events"]
    assert len(result.predictions) == result.metrics["n_cases"] == 60
    assert len(unscored) == result.metrics["n_unscored"] > 5
    assert result.metrics["accuracy"] <= 1 - len(unscored) / 60
    assert (unscored.groupby("fold").score.nunique() == 1).all()


def test_repeated_holdout_keeps_subjects_apart_and_tests_the_stated_share():
    study = simulated_study(RepeatedHoldout(repeats=4), subjects=40)
    assert len({tuple(split.test) for split in study.design.splits}) == 4
    for train, test in study.design.splits:
        assert len(test) == 12
        assert not set(study.cohort.subjects[train]) & set(study.cohort.subjects[test])
    result = evaluate(study, pipeline())
    assert (len(result.by_fold), len(result.predictions)) == (4, 48)


def test_cross_corpus_scores_the_other_corpus_with_the_final_model():
    study = simulated_study(CrossCorpus(test=SimulatedCough(subjects=20, seed=1)), subjects=30)
    result = evaluate(study, pipeline())
    files = [[one.recording.path for one in case.recordings] for case in study.cohort.cases if case.held_out]
    assert len(files) == 20
    np.testing.assert_allclose(
        [result.screener.predict_case(case).score for case in files], result.predictions.score, atol=1e-6
    )


def test_cross_corpus_refuses_to_test_on_the_training_audio():
    with pytest.raises(InputError, match="not in the training corpus"):
        simulated_study(CrossCorpus(test=SimulatedCough(subjects=20)), subjects=20)


def test_shuffling_keeps_each_stratums_prevalence_and_the_test_finds_a_real_effect():
    study = simulated_study(GroupedKFold(folds=3), subjects=40, effect=2)
    cohort, shuffled = study.cohort, with_shuffled_labels(study.cohort, np.random.default_rng(0))
    assert (cohort.labels != shuffled.labels).any()
    assert pd.crosstab(cohort.strata, cohort.labels).equals(pd.crosstab(shuffled.strata, shuffled.labels))
    result = evaluate(study, pipeline(), permutations=19)
    assert result.metrics["permutation_p"] == 0.05
    assert np.mean(result.null) == pytest.approx(0.5, abs=0.1)


def test_events_are_cases_and_folds_still_follow_subjects():
    from chestlab.datasets import SimulatedHeart

    dataset = SimulatedHeart(
        subjects=10, recordings_per_subject=1, unit="event", positive="S1", negative="S2", confounders=[]
    )
    study = Study.prepare(dataset, GroupedKFold(folds=3), Cache.of_workspace())
    result = evaluate(study, pipeline(segmenter=Annotations()))
    assert result.metrics["n_cases"] > 10 * result.metrics["n_subjects"] / 2
    assert (result.predictions.groupby("subject").fold.nunique() == 1).all()
    assert result.metrics["auroc"] > 0.7


def test_the_real_corpus_has_its_known_exclusions_and_shortcut(corpora):
    study = Study.prepare(Covid19Cough(), GroupedKFold(), Cache.of_workspace())
    reasons = pd.Series([one.reason for one in study.cohort.excluded])
    assert (len(reasons), (reasons == "conflicting_labels").sum(), len(study.cohort.cases)) == (
        232,
        230,
        1092,
    )
    metrics = evaluate(study, pipeline()).metrics
    assert metrics["shortcut_auroc"] == pytest.approx(0.79, abs=0.04)
    assert metrics["auroc"] > metrics["matched_auroc"] + 0.05
