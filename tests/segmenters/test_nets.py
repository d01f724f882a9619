import json
import shutil
import sys
import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from chestlab.audio import Audio, Event, read_audio
from chestlab.components import identity, restore
from chestlab.datasets import Cinc2016, Circor, CoughEvents, SimulatedCough, SimulatedHeart
from chestlab.errors import InputError
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.segmentation import Reference, score_segmenter
from chestlab.experiment.rebuild import rebuild, retrain
from chestlab.files import file_digest
from chestlab.neural.ensemble import SHIPPED, WEIGHTS_VERSIONS, shipped_weights
from chestlab.screener.storage import CONFIG, load_screener, save_screener
from chestlab.segmenters import CoughNet, HeartNet
from chestlab.segmenters.cough_net import anchored
from tests.support import evaluate, pipeline, shell, simulated_study

NETS = pytest.mark.parametrize("net", [CoughNet, HeartNet])


def scores(segmenter, dataset, every=1):
    reference = Reference.of(dataset)
    some = replace(reference, recordings=reference.recordings[::every])
    return score_segmenter(segmenter, some, bootstrap=0).metrics


def noise(seconds, rate):
    return Audio(np.random.default_rng(0).normal(0, 0.1, seconds * rate).astype(np.float32), rate)


@NETS
@pytest.mark.parametrize("version", WEIGHTS_VERSIONS)
def test_the_weights_are_small_and_are_those_of_their_card(net, version):
    file = shipped_weights(net.net, version)
    assert file.stat().st_size < 1_000_000
    assert file_digest(file) in (SHIPPED / f"{net.net}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("net", "dataset", "times"),
    [
        (CoughNet, SimulatedCough, [0.29, 0.69, 1.15, 1.57]),
        (HeartNet, SimulatedHeart, [0.15, 0.27, 0.43, 0.55, 0.89, 1.01, 1.19, 1.29, 1.67, 1.79]),
    ],
)
def test_a_screener_that_names_no_version_finds_what_it_found(net, dataset, times, workspace):
    study = simulated_study(GroupedKFold(folds=2), subjects=12)
    screener = evaluate(study, pipeline(calibration_folds=1)).screener
    save_screener(replace(screener, extractor=replace(screener.extractor, segmenter=net())), workspace)
    stored = json.loads((workspace / CONFIG).read_text())
    assert load_screener(workspace).extractor.segmenter == net()
    assert stored["segmenter"].pop("weights_version") == 2

    (workspace / CONFIG).write_text(json.dumps(stored))
    segmenter = load_screener(workspace).extractor.segmenter
    assert segmenter == net(weights_version=1)
    events = segmenter.find(read_audio(dataset(subjects=2).read().recordings[0].path))
    assert [time for event in events[:5] for time in event[:2]] == pytest.approx(times)


def test_a_doubtful_cough_needs_a_sure_one_near_it_unless_its_model_is_older_than_that_rule():
    found = {
        Event(start, start + 0.3, "cough"): p for start, p in [(0, 0.8), (11, 0.8), (20, 0.9), (31, 0.8)]
    }
    assert [event.start for event in anchored(found, 0.9)] == [11, 20]
    assert anchored(found, 0.95) == []
    stored = restore({"_target_": "chestlab.segmenters.CoughNet", "weights_version": 2}, key="segmenter")
    assert anchored(found, stored.anchor) == list(found)


def test_a_net_inside_another_component_is_restored_too():
    (inner,) = restore({"parts": [{"_target_": "chestlab.segmenters.HeartNet"}]}, key="own")["parts"]
    assert inner.weights_version == 1


@NETS
def test_noise_and_silence_hold_no_events(net):
    assert net().find(noise(10, 8000)) == []
    assert net().find(Audio(np.zeros(40000, np.float32), 8000)) == []


@NETS
def test_memory_grows_only_with_the_features(net):
    def peak(seconds):
        audio = noise(seconds, 16000)
        tracemalloc.start()
        net(member=0).find(audio)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert (peak(360) - peak(180)) * 20 < 400e6  # for an hour


def test_segmenting_needs_no_torch():
    code = """if True:
        import sys, numpy
        from chestlab.audio import Audio
        from chestlab.segmenters import CoughNet, HeartNet
        for net in (CoughNet, HeartNet):
            net().find(Audio(numpy.ones(8000, "float32"), 8000))
        print("torch" in sys.modules)
    """
    assert shell(sys.executable, "-c", code).strip() == "False"


def test_identity_follows_the_weights(workspace):
    file = shutil.copy(SHIPPED / "cough_net.safetensors", workspace / "own.safetensors")
    segmenter = CoughNet(weights=str(file))
    before = identity(segmenter)
    replace(segmenter.ensemble, members=segmenter.ensemble.members[::-1]).save(file)
    assert identity(segmenter) != before


@pytest.mark.parametrize(
    ("net", "setting"),
    [
        (CoughNet, {"member": 5}),
        (CoughNet, {"threshold": 2}),
        (CoughNet, {"anchor": 2}),
        (HeartNet, {"member": -1}),
        (HeartNet, {"cut": 1}),
        (HeartNet, {"weights_version": 3}),
        (CoughNet, {"weights_version": True}),
    ],
)
def test_bad_settings_are_named(net, setting):
    with pytest.raises(InputError, match=f"segmenter.{next(iter(setting))}"):
        net(**setting)


def test_heart_sounds_alternate_and_give_the_rate():
    dataset = SimulatedHeart(subjects=4)
    assert scores(HeartNet(), dataset)["f1"] > 0.9
    recording = dataset.read().recordings[0]
    audio = read_audio(recording.path)
    sounds = HeartNet().find(audio)
    assert all(first.label != second.label for first, second in pairwise(sounds))
    expected = HeartNet().measure(recording.annotations)["heart_rate_bpm"]
    assert HeartNet().measure(sounds)["heart_rate_bpm"] == pytest.approx(expected, rel=0.03)
    assert [event.label for event in HeartNet(cut="beats", max_beats=3).find(audio)] == ["beat"] * 3


@pytest.mark.parametrize(
    ("net", "dataset"), [(CoughNet, SimulatedCough(subjects=6)), (HeartNet, SimulatedHeart(subjects=6))]
)
def test_rebuilding_holds_each_subject_out_once(net, dataset, workspace, monkeypatch):
    monkeypatch.setattr("chestlab.experiment.recipes._CROPS", {"size": 2, "steps": 2})
    monkeypatch.setattr("chestlab.experiment.recipes._NOISES", 2)
    monkeypatch.setattr("chestlab.experiment.recipes._HOUSEHOLD_SOUNDS", 2)
    rebuild(net.net, dataset=dataset, epochs=1).save(workspace / "own.safetensors")
    members = net(weights="own.safetensors").held_out()
    recordings = dataset.read().recordings
    assert len({(one.subject, members[one.path.stem].member) for one in recordings}) == 6
    assert scores(net(weights="own.safetensors"), dataset)["n_trained_on"] == len(recordings)

    retrain(net.net, workspace / "more.safetensors", datasets=[dataset], epochs=1)
    further, start = net(weights="more.safetensors"), net(weights_version=1)
    members = further.held_out()
    assert members.keys() == further.training_sounds().keys() > start.held_out().keys()
    assert len({(case.subject, members[case.path.stem].member) for case in recordings}) == 6
    if net is CoughNet:  # the weights are on trial here, and not the rule for doubtful coughs
        further = replace(further, anchor=0)
    assert scores(further, dataset, every=4)["f1"] > 0.8  # which two steps from random weights cannot give


@pytest.mark.parametrize(
    ("net", "dataset", "every", "least", "seen"),
    [
        (CoughNet, CoughEvents(), 8, 0.85, True),
        (HeartNet, Circor(), 30, 0.9, True),
        (HeartNet, Cinc2016(), 30, 0.93, True),
    ],
)
def test_real_recordings_of_unseen_subjects(net, dataset, every, least, seen, corpora):
    metrics = scores(net(), dataset, every)
    assert metrics["f1"] > least
    assert ("trained_on_f1" in metrics) == seen


def test_office_sounds_are_passed_over_and_coughs_are_not(corpora):
    files = sorted((corpora / "office_sounds").iterdir())
    found = [file.stem for file in files if CoughNet().find(read_audio(file))]
    coughs = [file.stem for file in files if file.stem.startswith("cough")]
    assert set(coughs) <= set(found)
    assert len(found) - len(coughs) <= 0.05 * (len(files) - len(coughs))
