import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
import pytest
import soundfile
from sklearn.linear_model import LogisticRegression

from chestlab import InputError, models, representations, segmenters
from chestlab.cli import main
from chestlab.errors import DISCLAIMER
from chestlab.export.screener import onnx_model
from chestlab.screener.covariates import Covariate, CovariateModel
from chestlab.screener.extraction import Extractor
from chestlab.screener.storage import save_screener
from tests.export.screeners import fitted, sounds

COMMAND = ["export", "--model", "model", "--out", "heart.onnx"]


@pytest.fixture(scope="module")
def screener():
    return fitted(sounds(2000)[:9])


def test_the_file_says_how_to_use_it_and_refuses_what_predict_would(screener, capsys):
    save_screener(screener, Path("model"))
    soundfile.write("own.wav", (sound := sounds(2000)[9]).samples, sound.rate)
    Path("empty.wav").touch()
    assert main([*COMMAND, "lost.wav"]) == 2
    assert main([*COMMAND, "own.wav", "empty.wav"]) == 0
    assert "On 7 recordings it is within" in capsys.readouterr().out
    onnx.checker.check_model("heart.onnx", full_check=True)

    session = onnxruntime.InferenceSession("heart.onnx")
    about = session.get_modelmeta().custom_metadata_map
    assert (about["sample_rate"], about["threshold"], about["notice"]) == ("2000", "0.45", DISCLAIMER)
    assert json.loads(about["classes"]) == ["well", "ill"]
    assert session.run(["score"], {"waveform": sound.samples})[0] == pytest.approx(
        screener.predict(sound).score, abs=1e-4
    )
    for samples, expected in [
        (sound.samples[:0], "too_short"),
        (sound.samples[:199], "too_short"),
        (sound.samples * 1e-5, "silent"),
        (np.append(sound.samples, np.float32("inf")), "non_finite"),
    ]:
        scores, score, label, status = session.run(None, {"waveform": samples})
        assert (json.loads(about["statuses"])[status], label) == (expected, -1)
        assert np.isnan([*scores, score]).all()

    Path("heart.onnx").write_text("mine")
    assert main(COMMAND) == 2
    assert Path("heart.onnx").read_text() == "mine"


def test_a_graph_that_differs_from_predict_is_not_written(screener, monkeypatch, capsys):
    save_screener(screener, Path("model"))
    extract = representations.HeartMel.extract
    monkeypatch.setattr(representations.HeartMel, "extract", lambda self, clip: extract(self, clip) * 1.05)
    assert main(COMMAND) == 2
    assert "HeartMel + LogisticRegression does not equal the model" in capsys.readouterr().err
    assert not Path("heart.onnx").exists()


class OwnModel(LogisticRegression):
    pass


def test_a_part_that_cannot_be_exported_is_named(screener):
    whole, frames, head = segmenters.Whole(), representations.HeartMel(), screener.heads[0]
    mixed = representations.Joined(parts=[frames, representations.Spectral()])
    covariates = CovariateModel([Covariate("age")], [[1], [0]])
    for changes, named in [
        ({"extractor": Extractor(segmenters.Hysteresis(), frames)}, "segmenter Hysteresis"),
        ({"extractor": Extractor(whole, representations.ChoiWilliams())}, "representation ChoiWilliams"),
        ({"extractor": Extractor(whole, mixed)}, "Joined .* 2000 and 22050 Hz"),
        ({"heads": [replace(head, classifier=replace(head.classifier, model=models.Hmm()))]}, "model Hmm"),
        ({"heads": fitted(sounds(2000)[:9], model=OwnModel()).heads}, "model OwnModel"),
        ({"kind": "bundle"}, "model Ensemble"),
        ({"heads": [replace(head, covariates=covariates)]}, "covariates age"),
    ]:
        with pytest.raises(InputError, match=f"{named}"):
            onnx_model(replace(screener, **changes))
