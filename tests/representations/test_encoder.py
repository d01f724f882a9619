import json
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from onnx import TensorProto, helper, numpy_helper, save

from chestlab import check_component, load_model
from chestlab.audio import Audio
from chestlab.components import identity
from chestlab.errors import AudioError, InputError
from chestlab.evaluation.weight_origins import weight_origins
from chestlab.portable.needs import needs_of
from chestlab.representations import Encoder, Joined
from chestlab.screener.fitting import fit_screener
from chestlab.screener.storage import save_screener
from tests.encoders import noise, saved, transformers
from tests.support import pipeline, segments_of, simulated_study

FAMILIES = ["wav2vec2", "hubert", "wavlm", "wav2vec2_bert", "ast", "whisper", "clap", "fused_clap"]


@pytest.mark.parametrize("family", FAMILIES)
def test_each_layer_is_transformers_own_and_any_length_is_taken(family):
    network, extractor = saved(family, "model")
    clip = noise(1, rate := extractor.sampling_rate)
    with torch.no_grad():
        inputs = extractor(clip.samples, sampling_rate=rate, return_tensors="pt")
        states = [state[0].numpy() for state in network(**inputs, output_hidden_states=True).hidden_states]
    states = [state.reshape(len(state), -1).T if state.ndim == 3 else state for state in states]

    everything = Encoder(model="model", pooling=["mean", "std", "max"])
    expected = np.concatenate([[state.mean(0), state.std(0), state.max(0)] for state in states], axis=None)
    np.testing.assert_allclose(everything.extract(clip), expected, atol=1e-3)
    assert len(set(everything.feature_names())) == len(expected)
    for layer in (1, -1):
        frames = Encoder(model="model", layers=[layer], pooling="none").extract(clip)
        np.testing.assert_allclose(frames, states[layer].T, atol=1e-3)

    assert np.isfinite(everything.extract(noise(0.05, 4000))).all()
    assert np.array_equal(everything.extract(noise(2.7)), everything.extract(noise(2.7)))


def test_a_long_clip_is_pooled_over_all_of_its_pieces():
    saved("ast", "model")
    first, second = noise(1.2), Audio(np.sin(np.arange(19200, dtype=np.float32)), 16000)
    frames = [Encoder(model="model", layers=[2], pooling="none").extract(clip) for clip in (first, second)]
    both = Encoder(model="model", layers=[2]).extract(Audio(np.append(first.samples, second.samples), 16000))
    np.testing.assert_allclose(
        both, np.append(np.hstack(frames).mean(1), np.hstack(frames).std(1)), atol=1e-5
    )


def test_it_keeps_the_contract_and_gives_a_status_to_what_it_cannot_judge():
    saved("wav2vec2", "model")
    check_component(encoder := Encoder(model="model", layers=[1]))
    for clip, status in ((noise(0.02), "too_short"), (Audio(np.zeros(8000, np.float32), 8000), "silent")):
        with pytest.raises(AudioError) as refusal:
            encoder.extract(clip)
        assert refusal.value.status == status


@pytest.mark.parametrize("family", ["ast", "clap", "hubert"])
def test_a_folder_without_a_preprocessor_gets_the_usual_one_and_a_warning(family, caplog):
    saved(family, "model")
    Path("model/preprocessor_config.json").unlink()
    assert np.isfinite(Encoder(model="model").extract(noise(1))).all()
    assert "default settings" in caplog.text


def export(path, shape, *, gain=1.0):
    """Frames of 100 samples times ``gain``, and then their mean."""
    constants = {"shape": np.array([1, -1, 100]), "gain": np.array(gain, np.float32)}
    graph = helper.make_graph(
        [
            helper.make_node("Reshape", ["input_values", "shape"], ["framed"]),
            helper.make_node("Mul", ["framed", "gain"], ["frames"]),
            helper.make_node("ReduceMean", ["frames"], ["embedding"], axes=[1], keepdims=0),
        ],
        "encoder",
        [helper.make_tensor_value_info("input_values", TensorProto.FLOAT, shape)],
        [helper.make_tensor_value_info(name, TensorProto.FLOAT, None) for name in ("frames", "embedding")],
        [numpy_helper.from_array(array, name) for name, array in constants.items()],
    )
    save(helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=9), path)
    return path


@pytest.mark.parametrize("shape", [["batch", "samples"], ["samples"], [1, 1, "samples"], [1, 4000]])
def test_an_onnx_file_takes_the_waveform_in_its_own_shape(shape):
    clip = noise(1, 8000)
    features = Encoder(model=export("net.onnx", shape), rate=8000, pooling="mean").extract(clip)
    np.testing.assert_allclose(features, np.tile(clip.samples.reshape(-1, 100).mean(0), 2), atol=1e-6)


def test_an_onnx_file_takes_the_preprocessor_beside_it():
    encoder = Encoder(model=export("net.onnx", [1, 100, 32]), layers=[0], pooling="none")
    with pytest.raises(InputError, match=r"preprocessor_config\.json"):
        encoder.extract(noise(1))
    (extractor := transformers.ASTFeatureExtractor(num_mel_bins=32, max_length=100)).save_pretrained(".")
    expected = extractor(noise(1).samples, sampling_rate=16000).input_values[0]
    np.testing.assert_allclose(encoder.extract(noise(1)).T.ravel(), expected.ravel(), atol=1e-6)


def test_the_cache_notices_other_weights():
    saved("wavlm", "model")
    for encoder, change in (
        (Encoder(model="model"), lambda: saved("wavlm", "model", seed=1)),
        (Encoder(model=export("net.onnx", [1, "n"])), lambda: export("net.onnx", [1, "n"], gain=2)),
    ):
        key, features = identity(encoder), encoder.extract(noise(1))
        change()
        assert identity(encoder) != key
        assert not np.allclose(encoder.extract(noise(1)), features)


def test_a_saved_model_refuses_other_weights_on_the_hub(monkeypatch):
    """The Hub's cache is a folder of snapshots, of which refs/main names one."""
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(Path("hub").absolute()))
    repository, commit = Path("hub/models--someone--small"), "a" * 40
    saved("wav2vec2", repository / "snapshots" / commit)
    (repository / "refs").mkdir()
    (repository / "refs/main").write_text(commit)
    recipe = pipeline(representation=Joined(parts=[Encoder(model="someone/small", layers=[0])]))
    segments = segments_of(simulated_study(subjects=12, recordings_per_subject=1, prevalence=0.5), recipe)
    save_screener(fitted := fit_screener(recipe, segments, np.arange(12)).screener, Path("screener"))
    loaded = load_model("screener")
    assert loaded.extractor.representation.parts[0].revision == commit
    assert {"huggingface-hub", "transformers", "torch"} <= needs_of(loaded).packages
    assert commit in weight_origins(loaded.extractor)[0]
    assert loaded.predict(noise(1)).score == fitted.predict(noise(1)).score
    saved("wav2vec2", repository / "snapshots" / commit, seed=1)
    with pytest.raises(InputError, match="not those that this model was trained on"):
        loaded.predict(noise(1))


def edit_config(**changes):
    config = Path("model/config.json")
    config.write_text(json.dumps(json.loads(config.read_text()) | changes))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda: Path("model/model.safetensors").rename("model/pytorch_model.bin"), "reads no pickle"),
        (lambda: Path("model/model.safetensors").write_bytes(b"cut short"), "cannot be loaded"),
        (lambda: Path("model/config.json").write_text("{"), "config.json is damaged"),
        (lambda: edit_config(num_hidden_layers=4), "lacks the weights"),
        (lambda: edit_config(hidden_size=32), "cannot be loaded"),
        (
            lambda: edit_config(model_type="own", auto_map={"AutoModel": "own.Model"}),
            "remote code is never run",
        ),
        (lambda: edit_config(architecture="resnet18"), "model=finetune"),
    ],
)
def test_a_faulty_folder_is_named_with_its_fault(spoil, said):
    saved("wav2vec2", "model")
    spoil()
    with pytest.raises(InputError, match=said):
        Encoder(model="model").extract(noise(1))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"layers": 2}, "a list such as"),
        ({"layers": [9]}, "from 0 to 3"),
        ({"pooling": "median"}, "max, mean, std"),
        ({"model": "./elsewhere"}, "neither a folder"),
        ({"model": "absent.onnx"}, "not a file"),
    ],
)
def test_a_faulty_setting_is_named(settings, said):
    saved("wav2vec2", "model")
    with pytest.raises(InputError, match=said):
        Encoder(**{"model": "model"} | settings).extract(noise(1))


def test_a_missing_package_is_named_with_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(InputError, match=r"onnxruntime.*\[encoders\]"):
        Encoder(model=export("net.onnx", [1, "n"])).extract(noise(1))
