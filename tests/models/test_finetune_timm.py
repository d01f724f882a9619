"""These need the timm extra, which `make setup` leaves out. .ci/run has an environment with it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.torch import save_file

from chestlab import check_component, load_model
from chestlab.errors import IncompatibleError, InputError
from chestlab.models import Finetune
from chestlab.screener.fitting import fit_screener
from chestlab.screener.storage import save_screener
from tests.support import pipeline, segments_of, simulated_study

timm = pytest.importorskip("timm")

QUICK = {"encoder": "model", "epochs": 1, "bfloat16": False, "random_state": 0}
IMAGES = np.random.default_rng(0).normal(size=(8, 3, 40, 50)).astype(np.float32)
LABELS = np.arange(8) % 2


def saved(name):
    """A small random network, in the layout of the Hub."""
    torch.manual_seed(0)
    network = timm.create_model(name).eval()
    Path("model").mkdir()
    save_file(network.state_dict(), "model/model.safetensors")
    config = {"architecture": name, "pretrained_cfg": network.pretrained_cfg}
    Path("model/config.json").write_text(json.dumps(config))
    return network


@pytest.mark.parametrize(("name", "size"), [("test_resnet", (40, 50)), ("test_vit", (160, 160))])
def test_a_frozen_network_gives_timms_own_features(name, size):
    network = saved(name)
    model = Finetune(**QUICK, frozen_layers="all").fit(IMAGES, LABELS)
    with torch.no_grad():
        images = torch.nn.functional.interpolate(torch.from_numpy(IMAGES), size, mode="bilinear")
        features = network.forward_head(network.forward_features(images), pre_logits=True).numpy()
    expected = features @ model.weights_["head.weight"][0] + model.weights_["head.bias"]
    np.testing.assert_allclose(model.decision_function(IMAGES), expected, atol=1e-5)


def test_frozen_stages_keep_their_weights_and_statistics():
    before = saved("test_resnet").state_dict()
    after = Finetune(**QUICK, frozen_layers=3, mixup=0.4).fit(IMAGES, LABELS).weights_
    tuned = {name.removeprefix("backbone.network."): own for name, own in after.items() if "backbone" in name}
    changed = {name.split(".")[0] for name, own in tuned.items() if not np.array_equal(own, before[name])}
    assert changed == {"layer3", "layer4"}


def test_it_keeps_the_contract_of_a_model():
    saved("test_resnet")
    check_component(Finetune(**QUICK))


def test_a_saved_model_of_spectrograms_scores_alike_without_its_checkpoint():
    saved("test_resnet")
    recipe = pipeline(model=Finetune(**QUICK))
    segments = segments_of(simulated_study(subjects=12, recordings_per_subject=1, prevalence=0.5), recipe)
    save_screener(fitted := fit_screener(recipe, segments, np.arange(12)).screener, Path("screener"))
    shutil.rmtree("model")
    for source in segments.sources[:3]:
        assert load_model("screener").predict(source).score == fitted.predict(source).score


def test_mistakes_say_what_to_do():
    saved("test_resnet")
    with pytest.raises(IncompatibleError, match="representation=mel"):
        Finetune(**QUICK).fit(IMAGES[:, :1, :1], LABELS)
    with pytest.raises(InputError, match=r"model\.blocks=null"):
        Finetune(**QUICK, blocks=2).fit(IMAGES, LABELS)
    Path("model/config.json").write_text('{"architecture": "hf-hub:someone/else"}')
    with pytest.raises(InputError, match="has no architecture"):
        Finetune(**QUICK).fit(IMAGES, LABELS)
