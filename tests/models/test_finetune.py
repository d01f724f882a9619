import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.numpy import load_file

from chestlab import load_model
from chestlab.errors import IncompatibleError, InputError
from chestlab.experiment.config import compose
from chestlab.models import Finetune
from chestlab.neural.pretrained.augmentation import SpecAugment
from chestlab.neural.pretrained.tuning import tuning_loss
from chestlab.representations import Waveform
from chestlab.screener.fitting import fit_screener
from chestlab.screener.storage import save_screener
from tests.encoders import saved
from tests.support import pipeline, segments_of, simulated_study

QUICK = {"encoder": "model", "epochs": 1, "batch_size": 6, "bfloat16": False, "random_state": 0}


def tones(classes=2, count=12, seed=0):
    """A quarter of a second, at a pitch for each class."""
    labels = np.arange(count) % classes
    sound = 0.1 * np.sin(np.arange(4000) * (0.1 + 0.4 * labels[:, None]))
    sound += np.random.default_rng(seed).normal(0, 0.02, sound.shape)
    return sound[:, None, None].astype(np.float32), labels


def test_it_learns_three_classes_and_repeats_itself():
    saved("whisper", "model")
    settings = QUICK | {"epochs": 12, "learning_rate": 3e-3, "head_learning_rate": 0.03, "mixup": 0.2}
    first, second = (Finetune(**settings).fit(*tones(3)) for _ in range(2))
    new, labels = tones(3, seed=1)
    assert first.predict(new).tolist() == labels.tolist()
    assert np.array_equal(first.decision_function(new), second.decision_function(new))


@pytest.mark.parametrize(
    ("family", "stem", "first", "second"),
    [
        ("wav2vec2", "conv_layers.0.conv", "layers.0.attention.q_proj", "layers.1.attention.q_proj"),
        ("hubert", "feature_projection.projection", "layers.0.attention.q_proj", "layers.1.attention.q_proj"),
        ("ast", "patch_embeddings.projection", "layers.0.layernorm_before", "layers.1.layernorm_before"),
        ("whisper", "conv1", "blocks.0.fc1", "blocks.1.fc1"),
        (
            "fused_clap",
            "patch_embed.proj",
            "layers.0.blocks.0.output.dense",
            "layers.1.blocks.0.output.dense",
        ),
    ],
)
def test_frozen_layers_keep_their_weights_and_the_rest_learn(family, stem, first, second):
    saved(family, "model")
    rigid, partly = (
        Finetune(**QUICK, frozen_layers=frozen, mixup=0.4).fit(*tones(count=4)) for frozen in ("all", 2)
    )
    changed = [name for name, own in rigid.weights_.items() if not np.array_equal(own, partly.weights_[name])]
    for part, learns in ((stem, False), (first, False), (second, True)):
        assert any(part in name for name in rigid.weights_)
        assert any(part in name for name in changed) == learns
    stored = [array for file in Path("model").glob("*.safetensors") for array in load_file(file).values()]
    kept = [array for name, array in rigid.weights_.items() if name.startswith("backbone")]
    assert all(any(np.array_equal(array, own) for own in stored) for array in kept)
    assert np.isfinite(partly.decision_function(tones(count=2)[0])).all()


def test_a_saved_model_scores_alike_without_its_checkpoint():
    saved("wav2vec2", "model")
    model = Finetune(**QUICK, blocks=1)
    recipe = pipeline(representation=Waveform(), model=model, max_clip_seconds=0.5)
    segments = segments_of(simulated_study(subjects=12, recordings_per_subject=1, prevalence=0.5), recipe)
    fitted = fit_screener(recipe, segments, np.arange(12)).screener
    assert not any("layers.1.attention" in name for name in fitted.heads[0].classifier.model.weights_)
    save_screener(fitted, Path("screener"))
    shutil.rmtree("model")
    before, after = (
        [own.predict(file).score for file in segments.sources[:3]] for own in (fitted, load_model("screener"))
    )
    assert before == after
    assert len(set(before)) == 3
    assert {file.suffix for file in Path("screener").iterdir()} == {".json", ".safetensors"}


@pytest.mark.parametrize("bands_last", [False, True])
def test_spec_augment_hides_whole_frames_or_whole_bands(bands_last):
    torch.manual_seed(0)
    sound = torch.randn(200, 1, 40, 100)
    for masks, along in ((SpecAugment(0.2, 0), -2), (SpecAugment(0, 0.2), -1)):
        masked = masks(sound.mT, bands_last=True).mT if bands_last else masks(sound)
        hidden = masked != sound
        assert torch.equal(hidden.any(along), hidden.all(along))
        assert 0.16 < hidden.float().mean() < 0.21  # two masks of a tenth each on average, which may overlap


def test_spec_augment_silences_stretches_or_bands_of_a_waveform():
    torch.manual_seed(0)
    sound = torch.randn(200, 1000)
    assert 0.16 < (SpecAugment(0.2, 0)(sound) == 0).float().mean() < 0.21
    assert 0.1 < (torch.fft.rfft(SpecAugment(0, 0.2)(sound)).abs() < 1e-3).float().mean() < 0.21


def test_mixup_blends_labels_as_it_blends_sounds():
    """Each sound is its label and is taken as its probability, which is best only if the blends agree."""

    class Echo(torch.nn.Module):
        bands_last = False
        backbone = property(lambda self: self)

        def inputs(self, images):
            return {"images": images}

        def forward(self, inputs):
            self.logits = inputs["images"].flatten(1).logit(1e-6).requires_grad_()
            return self.logits

    torch.manual_seed(0)
    labels, network = torch.arange(40) % 2, Echo()
    batch = [labels.view(-1, 1, 1, 1), labels, torch.ones(40)]
    tuning_loss(network, batch, masks=SpecAugment(0, 0), mixup=2.0, bfloat16=False).backward()
    assert (network.logits.abs() < 4).any()
    assert network.logits.grad.abs().max() < 1e-6


def test_the_option_takes_the_waveform_unless_told_otherwise():
    assert compose(["model=finetune"])["representation"]["name"] == "waveform"
    assert compose(["model=finetune", "representation=mel"])["representation"]["name"] == "mel"


def test_mistakes_say_what_to_do(monkeypatch):
    saved("ast", "model")
    sound, labels = tones()
    with pytest.raises(IncompatibleError, match="representation=waveform"):
        Finetune(**QUICK).fit(sound.reshape(12, 1, 40, 100), labels)
    with pytest.raises(InputError, match=r"clip\.max_seconds"):
        Finetune(**QUICK).fit(np.tile(sound, 8), labels)
    with pytest.raises(InputError, match=r"frozen_layers is 5.*0 to 4"):
        Finetune(**QUICK, frozen_layers=5).fit(sound, labels)
    with pytest.raises(InputError, match="has 3 blocks"):
        Finetune(**QUICK, blocks=4).fit(sound, labels)
    with pytest.raises(InputError, match=r"model\.mixup"):
        Finetune(mixup=-1)
    Path("model/config.json").write_text('{"architecture": "resnet18"}')
    monkeypatch.setitem(sys.modules, "timm", None)
    monkeypatch.delitem(sys.modules, "chestlab.neural.pretrained.image_network", raising=False)
    with pytest.raises(InputError, match="--extras timm"):
        Finetune(**QUICK).fit(sound, labels)
