import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from chestlab.audio import read_audio
from chestlab.datasets import Cinc2016, Circor, SimulatedHeart
from chestlab.errors import InputError
from chestlab.evaluation.pretrained import pretraining_notes, stand_ins
from chestlab.experiment.rebuild import record_sounds
from chestlab.screener.cache import Cache
from chestlab.segmenters import CoughNet, HeartNet
from tests.audio.forms import by_libsndfile, sound


@pytest.fixture
def trained():
    """Weights whose file says that each member missed one of these recordings."""
    dataset = SimulatedHeart(subjects=4, recordings_per_subject=1)
    recordings = dataset.read().recordings
    replace(HeartNet().ensemble, held_out=[[r.path.stem] for r in recordings]).save(Path("own.safetensors"))
    record_sounds(Path("own.safetensors"), dataset)
    return HeartNet(weights="own.safetensors"), recordings


def members(segmenter, recordings):
    return {row: stand_in.member for row, stand_in in stand_ins(segmenter, recordings).items()}


def test_a_recording_is_known_by_its_sound_and_not_by_its_name_alone(trained):
    segmenter, recordings = trained
    paths = [Path("renamed.flac"), Path(recordings[1].path.name), Path(recordings[2].path.name)]
    audio = read_audio(recordings[0].path)
    paths[0].write_bytes(by_libsndfile(audio.samples, audio.rate, "FLAC"))
    paths[1].write_bytes(by_libsndfile(sound()))
    paths[2].write_bytes(by_libsndfile(read_audio(recordings[2].path).at(8000), 8000))
    given = [replace(recording, path=path) for recording, path in zip(recordings, paths, strict=False)]
    assert members(segmenter, given) == {0: 0, 2: 2}
    assert "2 of the 3" in pretraining_notes(segmenter, given, Cache.of_workspace())[0]
    Path("own.sounds.json").unlink()
    assert members(segmenter, given) == {1: 1, 2: 2}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[", "damaged"),
        ('{"format_version": 2}', "Upgrade"),
        ('{"format_version": 1, "weights": "0"}', "other weights"),
    ],
)
def test_a_wrong_list_of_sounds_is_refused(trained, text, complaint):
    Path("own.sounds.json").write_text(text)
    with pytest.raises(InputError, match=f"own.sounds.json.*{complaint}"):
        stand_ins(*trained)


@pytest.mark.parametrize("net", [CoughNet, HeartNet])
def test_the_shipped_weights_list_every_sound_and_keep_their_folds(net):
    first, second = net(weights_version=1), net()
    for version in (first, second):
        assert version.training_sounds().keys() == version.held_out().keys()
    assert sum(map(len, second.ensemble.held_out)) == len(second.held_out())
    for before, after in zip(first.ensemble.held_out, second.ensemble.held_out, strict=True):
        assert set(before) <= set(after)


@pytest.mark.parametrize("corpus", [Circor, Cinc2016])
def test_a_renamed_recording_of_a_training_corpus_is_known(corpus, corpora):
    recording = corpus().read().recordings[0]
    renamed = replace(recording, path=Path(shutil.copy(recording.path, f"mine{recording.path.suffix}")))
    assert members(HeartNet(), [renamed]) == {0: HeartNet().held_out()[recording.path.stem].member}
