import json
from dataclasses import dataclass, replace
from pathlib import Path

import httpx
import numpy as np
import pandas as pd
import pytest
from scipy.special import logit
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier

import chestlab
from chestlab import balancers, datasets, representations, segmenters
from chestlab.cli import main
from chestlab.errors import AudioError, IncompatibleError, InputError
from chestlab.evaluation import GroupedKFold
from chestlab.experiment.assembly import pipeline_of
from chestlab.experiment.config import compose
from chestlab.experiment.members import with_members
from chestlab.models import Cnn, Ensemble
from chestlab.screener.cache import Cache
from chestlab.screener.fitting import fit_screener
from chestlab.screener.scaling import Bundled
from chestlab.screener.segments import Segments
from chestlab.screener.storage import save_screener
from chestlab.screener.training_set import TrainingSet
from chestlab.tasks import Classes, TwoClasses
from tests.serving.running import running
from tests.support import pipeline, quick, simulated_file


@dataclass
class Column:
    """Stands for one column of a table. As a representation, it cannot judge a clip that is too short."""

    place: int
    kind = "vector"

    def extract(self, clip):
        if clip.duration < self.place:
            raise AudioError("too_short", "")
        return np.array([clip.duration])


def member(place, model=None):
    return pipeline(representation=Column(place), model=model or LogisticRegression())


def fit_on_table(recipe, table, labels, subjects=None):
    """The fitted head, and the features of each row, which is a case of one segment."""
    rows, names = np.arange(len(table)), tuple(map(str, np.unique(labels)))
    parts = [[row[[column.place]] for column in recipe.representations] for row in table]
    segments = Segments(
        features=[Bundled(own) if recipe.members else own[0] for own in parts],
        events=[],
        durations=np.ones(len(rows)),
        recordings=rows,
        cases=rows,
        audible=rows >= 0,
        statuses=np.full(len(rows), "ok"),
        targets=labels[:, np.newaxis],
        subjects=rows if subjects is None else subjects,
        covariates=pd.DataFrame(index=rows),
        task=TwoClasses(names) if len(names) == 2 else Classes(names),
        sources=[],
        cache=Cache.of_workspace(),
    )
    return fit_screener(recipe, segments, rows).screener.heads[0], segments.features


def test_an_average_is_the_mean_of_the_log_odds_that_its_members_give_alone():
    labels = np.arange(200) % 2
    table = np.random.default_rng(0).normal(size=(200, 2)) + labels[:, np.newaxis]
    members, log_odds = [member(0), member(1, KNeighborsClassifier(15))], []
    for recipe in members:
        head, features = fit_on_table(recipe, table, labels)
        log_odds.append(logit(head.answers(head.classifier.margins(features), None).probabilities[:, 1]))
    head, features = fit_on_table(chestlab.Pipeline.ensemble(members), table, labels)
    np.testing.assert_allclose(head.classifier.margins(features)[:, 0], np.mean(log_odds, axis=0), atol=1e-6)


def test_stacking_gives_little_weight_to_a_member_that_only_remembers_its_subjects():
    """A subject's cases share a value that says nothing of the disease, and gives away each of the others."""
    subjects, random = np.arange(1200) // 3, np.random.default_rng(0)
    labels = subjects % 2
    table = np.column_stack([random.normal(size=1200) + labels, random.normal(size=400)[subjects]])
    recipe = chestlab.Pipeline.ensemble([member(0), member(1, KNeighborsClassifier(1))], combine="stack")
    honest, remembering = fit_on_table(recipe, table, labels, subjects)[0].classifier.model.members
    assert honest.weight == pytest.approx(1, abs=0.15)
    assert remembering.weight < 1  # chance, over 400 subjects, has a standard error near 0.25
    assert fit_on_table(recipe, table, labels)[0].classifier.model.members[1].weight > 3  # if split by case


def test_members_that_each_know_one_class_together_know_three():
    labels = np.arange(300) % 3
    table = np.random.default_rng(0).normal(size=(300, 2)) + 5 * (labels[:, np.newaxis] == [1, 2])
    accuracies = []
    for recipe in (member(0), chestlab.Pipeline.ensemble([member(0), member(1)], combine="stack")):
        head, features = fit_on_table(recipe, table, labels)
        accuracies.append(np.mean(head.answers(head.classifier.margins(features), None).decisions == labels))
    assert accuracies[0] < 0.75 < 0.97 < accuracies[1]


def test_a_segment_that_one_member_cannot_judge_is_scored_by_none():
    extractor = chestlab.Pipeline.ensemble([member(0), member(1)]).extractor
    sound, short, long = chestlab.Audio(np.ones(300), 100), chestlab.Event(0, 0.5), chestlab.Event(1, 3)
    extracted = extractor.extract(sound, [short, long])
    assert (extracted.events, np.asarray(extracted.features[0]).tolist()) == ([long], [2, 2])
    assert extractor.extract(sound, [short]).status == "too_short"


def test_a_network_and_a_balanced_model_score_events_alike_after_loading():
    dataset = datasets.SimulatedHeart(
        subjects=4, recordings_per_subject=1, unit="event", positive="S1", negative="S2"
    )
    network = Cnn(channels=[4], dropout=0.0, epochs=2, bfloat16=False)
    balanced = {"representation": representations.Quartiles(), "balancer": balancers.RandomOver()}
    recipe = pipeline(
        segmenter=segmenters.Annotations(),
        representation=representations.HeartMel(),
        model=Ensemble(members=[network, balanced | {"model": LogisticRegression()}]),
    )
    result = chestlab.evaluate(
        recipe, dataset, GroupedKFold(folds=2), jobs=1, metrics={"bootstrap": 100}, cache="c"
    )
    assert "member0/validation_loss" in result.curves
    save_screener(result.screener, Path("screener"))
    recording = dataset.read().recordings[0]
    sound = replace(chestlab.read_audio(recording.path), annotations=recording.annotations)
    before, after = (
        own.predict(sound).as_json() for own in (result.screener, chestlab.load_model("screener"))
    )
    assert before == after
    assert len({event["score"] for event in before["events"]}) > 2


def test_the_command_trains_a_stack_that_predicts_and_serves(store, capsys):
    forest = "{representation:mel,model:{name:random_forest,n_estimators:5}}"
    members = f"model.members=[logistic,mel+ros+lda,{forest}]"
    overrides = quick(
        "model=ensemble",
        members,
        "model.combine=stack",
        "evaluation.folds=2",
        "plots=[features]",
        "dataset.recordings_per_subject=1",
    )
    assert main(["train", *overrides]) == 0
    capsys.readouterr()
    model = "models:/simulated_cough@champion"
    assert main(["predict", "--model", model, "--format", "json", str(simulated_file())]) == 0
    score, screener = json.loads(capsys.readouterr().out)["score"], chestlab.load_model(model)
    with running(screener) as address:
        served = httpx.post(
            f"{address}/predict", files={"file": simulated_file().read_bytes()}, trust_env=False
        )
    assert 0 < served.json()["score"] == score < 1
    assert [member.part for member in screener.heads[0].classifier.model.members] == [0, 1, 1]


def test_members_are_written_out_with_what_they_take_from_the_run():
    given = "[mel+smote+pca+svm,finetune,{representation:{name:mfcc,normalise_recording:none},model:lda}]"
    config = compose(["model=ensemble", f"model.members={given}", "representation.normalise_recording=level"])
    assert with_members(config) == config
    assert config["representation"]["name"] == "mel"  # and not the default, which no member uses
    first, second, third = pipeline_of(config).members
    assert (type(first.balancer), type(first.selector).__name__) == (balancers.Smote, "Pca")
    assert second.representation == representations.Normalised(representations.Waveform(), "level")
    assert second.unscaled
    assert third.representation == representations.Spectral(parts=["mfcc"])
    assert len({member.seed for member in (first, second, third)}) == 3


def test_a_member_has_the_settings_that_its_option_builds_on():
    members = compose(["model=ensemble", "model.members=[lung_mel+lung_event_net,lda]"])["model"]["members"]
    assert members[0]["model"] == compose(["model=lung_event_net"])["model"]


@pytest.mark.parametrize(
    ("members", "said"),
    [
        ("[logistic]", "two or more"),
        ("logistic", "two or more"),
        ("[logistic,mell+svm]", "Did you mean 'mel'"),
        ("[logistic,3]", "REPRESENTATION\\+MODEL"),
        ("[logistic,{representation:mel}]", "needs a model"),
        ("[logistic,ensemble]", "not an ensemble"),
        ("[logistic,{segmenter:window,model:svm}]", "balancer, model, representation, selector"),
        ("[logistic,{model:{name:svm,c:1}}]", "not a setting"),
        ("[logistic,gemaps+cnn]", "takes images"),
    ],
)
def test_a_faulty_member_is_named(members, said):
    with pytest.raises(InputError, match=said):
        pipeline_of(compose(["model=ensemble", f"model.members={members}"]))


def test_what_an_ensemble_cannot_do_is_refused():
    with pytest.raises(InputError, match="differ in segmenter"):
        chestlab.Pipeline.ensemble([pipeline(), pipeline(segmenter=segmenters.Window())])
    with pytest.raises(IncompatibleError, match="leaky"):
        TrainingSet(chestlab.Pipeline.ensemble([pipeline()] * 2), None, None)
