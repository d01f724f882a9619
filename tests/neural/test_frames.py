import numpy as np
import pytest
import torch
from safetensors.numpy import save_file

from chestlab.audio import Audio, Event
from chestlab.errors import InputError
from chestlab.neural.crops import Crops, Example, Variation
from chestlab.neural.ensemble import Ensemble, load_ensemble
from chestlab.neural.examples import cough_examples, repaced
from chestlab.neural.frame_network import FrameNetwork
from chestlab.neural.frames import (
    CYCLE,
    UNLABELLED,
    centred,
    cough_mel,
    event_of,
    frame_logits,
    frame_states,
    heart_mel,
)


def network(stem=()):
    torch.manual_seed(0)
    made = FrameNetwork(bands=11, outputs=3, channels=8, dilations=(1, 4, 16), stem=stem)
    made(3 * torch.randn(4, 50, 11) + 1)  # so that batch normalisation has something to fold
    return made.eval()


@pytest.mark.parametrize("stem", [(), (4, 6)])
@pytest.mark.parametrize("count", [1, 30, 9000])  # the last spans three blocks
def test_numpy_gives_what_torch_gives(stem, count):
    made, frames = network(stem), torch.randn(1, count, 11)
    expected = made(frames)[0].detach().numpy()
    np.testing.assert_allclose(frame_logits(made.export(), frames[0].numpy()), expected, atol=1e-5)


@pytest.mark.parametrize("stem", [(), (4, 6)])
def test_training_resumes_where_the_stored_weights_stood(stem):
    stored, frames = network(stem), 2 * torch.randn(8, 200, 11) - 1
    resumed = FrameNetwork(bands=11, outputs=3, channels=8, dilations=(1, 4, 16), stem=stem)
    resumed.resume(stored.export(), frames)
    torch.testing.assert_close(resumed(frames[:1] + 1), stored(frames[:1] + 1), atol=1e-4, rtol=0)
    # In training the statistics are the batch's own, and may be in bfloat16.
    torch.testing.assert_close(resumed.train()(frames), stored(frames), atol=0.1, rtol=0)


def test_an_ensemble_survives_its_file(workspace):
    ensemble = Ensemble("a_net", [network().export(), network((4,)).export()], [["a"], ["b"]], {})
    ensemble.save(workspace / "net.safetensors")
    loaded = load_ensemble(workspace / "net.safetensors", "a_net")
    frames = np.random.default_rng(0).normal(size=(40, 11))
    np.testing.assert_allclose(
        loaded.log_probabilities(frames), ensemble.log_probabilities(frames), atol=5e-3
    )
    assert loaded.held_out == [["a"], ["b"]]
    with pytest.raises(InputError, match="weights of a_net"):
        load_ensemble(workspace / "net.safetensors", "another")


def test_bad_weights_files_say_what_to_do(workspace):
    (workspace / "junk").write_bytes(b"not weights")
    save_file({"a": np.zeros(1)}, workspace / "foreign")
    save_file({"a": np.zeros(1)}, workspace / "newer", {"chestlab": '{"format_version": 99}'})
    for name in ("absent", "junk", "foreign"):
        with pytest.raises(InputError, match="rebuild cough_net"):
            load_ensemble(workspace / name, "cough_net")
    with pytest.raises(InputError, match="Upgrade"):
        load_ensemble(workspace / "newer", "cough_net")


@pytest.mark.parametrize("features", [cough_mel, lambda audio: centred(heart_mel(audio))])
def test_features_ignore_gain_and_keep_time(features):
    samples = np.random.default_rng(0).normal(0, 0.01, 44100).astype(np.float32)
    samples[22000:22100] *= 60
    loud, quiet = (features(Audio(samples * gain, 22050)) for gain in (1, 0.25))
    np.testing.assert_allclose(loud, quiet, atol=1e-3)
    assert loud.mean(axis=1).argmax() == 50


def test_events_become_frames_and_back():
    states = frame_states([Event(0.11, 0.19, "S2"), Event(0, 0.05, "noise")], CYCLE, 12)
    assert states.tolist() == [UNLABELLED] * 6 + [2] * 4 + [UNLABELLED] * 2
    assert event_of(6, 10, "S2", 1.0) == (0.11, 0.19, "S2")


def test_coughs_that_touch_each_have_an_onset():
    (example,) = cough_examples(np.zeros((18, 2)), [Event(0.02, 0.18), Event(0.18, 0.34)])
    assert example.states.tolist() == [0, *[1, 1, 1, 2, 3, 3, 3, 3] * 2, 0]


@pytest.mark.parametrize(("systole", "diastole"), [(1.5, 3.0), (0.75, 0.5)])
def test_a_change_of_pace_leaves_the_sounds_alone(systole, diastole):
    random, states = np.random.default_rng(0), np.tile(np.repeat(range(4), [5, 8, 4, 12]), 100)
    rows = repaced(states, systole, diastole, random)
    np.testing.assert_allclose(
        np.bincount(states[rows]), [500, 800 * systole, 400, 1200 * diastole], rtol=0.1
    )
    assert (np.diff(states[rows]) % 4 <= 1).all()


@pytest.mark.parametrize("count", [1, 25, 400])
def test_crops_keep_their_labels_in_step(count):
    states = np.arange(count) // 10 % 2
    example = Example(np.repeat(states[:, None], 8, axis=1).astype(np.float32), states)
    variation = Variation(speed=(0.5, 2), colour=0, contrast=(1, 1), mask=0)
    ((frames, labels, _),) = Crops([example], variation, length=60, size=20, steps=1, seed=0)
    known = labels != UNLABELLED
    assert frames.shape == (20, 60, 8)
    assert (frames[..., 0].round()[known] == labels[known]).all()
    assert known.all() == (count == 400)
