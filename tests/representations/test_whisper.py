import sys

import numpy as np
import pytest
import torch

from chestlab.audio import Audio
from chestlab.errors import InputError
from chestlab.representations import Whisper

transformers = pytest.importorskip("transformers")

CLIP = Audio(np.random.default_rng(0).normal(0, np.linspace(0.2, 0, 16000)).astype(np.float32), 16000)


@pytest.fixture(scope="module")
def checkpoint(tmp_path_factory):
    """A random Whisper whose full length is 1 s, so that transformers' encoder accepts the clip."""
    sizes = {
        "d_model": 24,
        "encoder_layers": 2,
        "decoder_layers": 1,
        "encoder_ffn_dim": 32,
        "decoder_ffn_dim": 8,
    }
    torch.manual_seed(0)
    config = transformers.WhisperConfig(**sizes, max_source_positions=50, init_std=0.2)
    model = transformers.WhisperForConditionalGeneration(config).eval()
    model.save_pretrained(folder := tmp_path_factory.mktemp("whisper"))
    return str(folder), model.model.encoder


def test_equals_the_statistics_of_transformers_encoder(checkpoint):
    folder, encoder = checkpoint
    inputs = transformers.WhisperFeatureExtractor(chunk_length=1)(
        CLIP.samples, sampling_rate=16000, return_tensors="pt"
    )
    with torch.no_grad():
        states = encoder(inputs.input_features, output_hidden_states=True).hidden_states
    expected = np.array([[state[0].numpy().mean(axis=0), state[0].numpy().std(axis=0)] for state in states])
    np.testing.assert_allclose(Whisper(model=folder).extract(CLIP), expected.ravel(), atol=1e-3)
    np.testing.assert_allclose(
        Whisper(model=folder, layers=[1]).extract(CLIP), expected[1].ravel(), atol=1e-3
    )
    assert len(Whisper(model=folder).feature_names()) == expected.size


def test_a_long_clip_is_pooled_over_pieces(checkpoint):
    whisper = Whisper(model=checkpoint[0])
    np.testing.assert_allclose(
        whisper.extract(Audio(np.tile(CLIP.samples, 3), 16000)), whisper.extract(CLIP), atol=1e-5
    )


def test_level_and_bandwidth_can_be_taken_out(checkpoint):
    whistle = (0.05 * np.hanning(16000) * np.sin(2 * np.pi * 6000 * np.arange(16000) / 16000)).astype(
        np.float32
    )
    other = Audio(0.3 * (CLIP.samples + whistle), 16000)
    plain, evened = (
        Whisper(model=checkpoint[0]),
        Whisper(model=checkpoint[0], bandwidth_hz=4000, normalise=True),
    )
    assert abs(plain.extract(other) - plain.extract(CLIP)).max() > 0.1
    np.testing.assert_allclose(evened.extract(other), evened.extract(CLIP), atol=1e-3)


def test_mistakes_say_what_to_do(checkpoint, tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"representation\.layers is 3.* from 0 to 2"):
        Whisper(model=checkpoint[0], layers=[3]).extract(CLIP)
    with pytest.raises(InputError, match="not a Whisper checkpoint"):
        Whisper(model=str(tmp_path)).extract(CLIP)
    monkeypatch.setitem(sys.modules, "huggingface_hub", None)
    with pytest.raises(InputError, match=r"pip install '\.\[whisper\]'"):
        Whisper(model="some/model").extract(CLIP)
