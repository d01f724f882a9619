from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.signal import welch
from scipy.special import logit
from sklearn.ensemble import RandomForestClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from chestlab import Audio, Event, InputError, explain, models, representations, segmenters, selectors
from chestlab.explaining.background import Background
from chestlab.explaining.weighing import Scales
from chestlab.screener.card import Card
from tests.explaining.planting import RATE, LoudestBand, finds, fitted, recording

MEL = representations.Spectral(parts=["mel"], rate=RATE, n_fft=256, hop=128, coefficients=16)
PIPELINES = {
    "logistic": dict,
    "forest": lambda: {"model": RandomForestClassifier(20), "representation": MEL},
    "neighbours": lambda: {"model": KNeighborsClassifier(3), "selector": selectors.Pca()},
    "kernel on cepstra": lambda: {"model": SVC(), "representation": replace(MEL, parts=["mfcc"])},
    "windows": lambda: {"segmenter": segmenters.Window(seconds=1.5, hop_seconds=0.75)},
    "ensemble": lambda: {"model": models.Ensemble(members=[SVC(), {"model": SVC(), "representation": MEL}])},
    "hmm": lambda: {"model": models.Hmm("ergodic", 3, 2, iterations=5), "representation": MEL},
}


class LoudestBandOfImage(LoudestBand):
    takes = ("image",)


def past_threshold(screener, prediction):
    return logit(prediction.score) - logit(screener.threshold)


@pytest.mark.parametrize("name", PIPELINES)
def test_a_planted_sound_is_found_and_a_louder_one_is_not(planted, name):
    screener = fitted(planted, **PIPELINES[name]())
    for start, decoy in ((0.55, 2.0), (2.3, 1.1)):
        explanation = explain(screener, recording(3, ("whistle", start), ("decoy", decoy)), halvings=24)
        assert finds(explanation, start)
        assert explanation.totals["whistle"] == pytest.approx(
            past_threshold(screener, explanation.prediction), abs=1e-4
        )


def test_each_repeat_of_a_sound_gets_its_share_though_one_would_do(planted):
    screener, starts = fitted(planted, model=RandomForestClassifier(20)), (0.3, 1.3, 2.4)
    table = explain(screener, recording(3, *(("whistle", start) for start in starts))).table()
    inside = [table.start.between(start, start + 0.38) for start in starts]
    elsewhere = table.evidence[~np.any(inside, axis=0)]
    assert min(table.evidence[own].mean() for own in inside) > max(0, elsewhere.quantile(0.75))


def test_a_long_recording_is_searched_in_few_scorings(screener, monkeypatch):
    scored, features = [], Scales.features
    monkeypatch.setattr(Scales, "features", lambda self, clip: scored.append(1) or features(self, clip))
    assert finds(explain(screener, recording(150, ("whistle", 101.7))), 101.7, slack=0.3)
    assert len(scored) < 70


@dataclass
class EditDetector:
    """Tells a pure tone from one with any other sound in it."""

    kind = "vector"

    def extract(self, clip):
        rest = clip.samples[10:] - clip.samples[:-10]
        return np.full(64, np.abs(rest).mean() * 1000 + clip.duration)


def test_a_model_that_hears_every_edit_finds_no_evidence_in_them(screener):
    tone = Audio(np.tile(np.sin(np.arange(10) * np.pi / 5), 1280).astype(np.float32) / 4, RATE)
    fussy = replace(screener, extractor=replace(screener.extractor, representation=EditDetector()))
    scales = Scales(fussy)
    true, edited = scales.of_clips([tone, Audio(Background(tone).noise, RATE)])[:, 0]
    curve = explain(fussy, tone).evidence["whistle"]
    assert abs(edited - true) > 10
    assert np.abs(curve - curve.mean()).mean() * tone.duration < 0.15 * abs(edited - true)
    assert curve.mean() * tone.duration == pytest.approx(true)


def test_plain_noise_has_no_peak_like_that_of_a_planted_sound(screener):
    plain, marked = (explain(screener, recording(3, *own)) for own in ([], [("whistle", 1)]))
    assert plain.evidence["whistle"].max() < 0.3 * marked.evidence["whistle"].max()
    assert plain.totals["whistle"] < 0 < marked.totals["whistle"]


def test_the_background_has_the_spectrum_of_the_noise_and_not_of_the_events():
    audio = recording(12, ("decoy", 1), ("whistle", 5))
    audio = replace(audio, samples=audio.samples + np.float32(0.1))
    power = welch(Background(audio).noise, RATE, nperseg=64)[1]
    assert power[2:-1] == pytest.approx(2 * 0.02**2 / RATE, rel=0.35)
    for trial in Background(audio).trials(8000, 9000, 10001):
        assert trial.samples[8000:10001].mean() == pytest.approx(0.1, abs=0.005)


def test_a_sound_in_digital_silence_is_found_though_silence_has_no_features(planted):
    samples = recording(3, ("whistle", 2.0)).samples - recording(3).samples
    curve = explain(fitted(planted, representation=MEL), Audio(samples, RATE)).evidence["whistle"]
    assert 1.85 < np.argmax(np.abs(curve - np.median(curve))) * 0.02 < 2.55


@pytest.mark.parametrize(
    "target", [{"classes": ["normal", "hum", "whistle"]}, {"findings": ["hum", "whistle"]}], ids=str
)
def test_each_class_or_finding_has_its_own_evidence(planted, target):
    screener = fitted(planted, target)
    table = explain(screener, recording(3, ("hum", 0.4), ("whistle", 2.1)), halvings=16).table()
    assert 0.3 < table.start[table.evidence_hum.idxmax()] < 0.9
    assert 2.0 < table.start[table.evidence_whistle.idxmax()] < 2.6
    for name in ("hum", "whistle"):
        explanation = explain(screener, recording(3, (name, 1.0)), halvings=0)
        assert explanation.about == explanation.prediction.label_name == name
        assert [own for own, total in explanation.totals.items() if total > 0][:1] == [name]
    assert list(explanation.evidence) == list(screener.task.names)


def test_the_sound_and_the_covariates_add_up_to_the_score(planted):
    screener = fitted(planted, {"positive": "whistle", "negative": "normal", "covariates": ["age"]})
    young, old = (
        explain(screener, recording(3, ("whistle", 1)), {"age": age}, halvings=8) for age in (20, 60)
    )
    assert young.totals == old.totals
    assert young.covariates["whistle"] < 0 < old.covariates["whistle"]
    for own in (young, old):
        assert own.totals["whistle"] + own.covariates["whistle"] == pytest.approx(
            past_threshold(screener, own.prediction), abs=1e-4
        )


@pytest.mark.parametrize("pooling", ["mean", "context"])
def test_each_event_adds_up_to_its_own_score_and_the_rest_is_not_heard(screener, pooling):
    by_event = replace(
        screener,
        extractor=replace(screener.extractor, segmenter=segmenters.Annotations()),
        card=Card(unit="event"),
        pooling=pooling,
    )
    events = (Event(0.2, 1.0), Event(1.6, 2.8))
    explanation = explain(by_event, replace(recording(3, ("whistle", 2)), annotations=events), halvings=16)
    table = explanation.table()
    inside = [table.start.between(event.start, event.end, "left") for event in events]
    sums = [table.evidence[own].sum() * 0.02 for own in inside]
    expected = logit(explanation.prediction.event_scores) - logit(screener.threshold)
    assert sums == pytest.approx(expected, rel=1e-3)
    assert not table.evidence[table.heard == 0].any()
    assert table.heard.mean() == pytest.approx(2 / 3, abs=0.02)
    assert finds(explanation, 2)


def test_a_model_gives_its_own_evidence_by_frame(planted):
    screener = fitted(planted, model=LoudestBand())
    explanation = explain(screener, recording(8, ("whistle", 5.5), ("decoy", 1)), halvings=0)
    assert explanation.method == "frames"
    assert explanation.strongest[:2] == pytest.approx((5.5, 5.9), abs=0.05)
    assert explanation.totals["whistle"] == pytest.approx(
        past_threshold(screener, explanation.prediction), 1e-4
    )


def test_frames_that_do_not_add_up_are_refused(planted, monkeypatch):
    screener = fitted(planted, model=LoudestBand())
    monkeypatch.setattr(LoudestBand, "decision_function", lambda self, X: np.full(len(X), 99.0))
    with pytest.raises(InputError, match=r"LoudestBand\.frame_margins must"):
        explain(screener, recording(3))


def test_an_image_keeps_its_times_when_it_is_cropped_or_padded(planted):
    screener = fitted(planted, model=LoudestBandOfImage())
    long, short = (explain(screener, recording(seconds, ("whistle", 1.2))) for seconds in (9, 2))
    assert finds(long, 1.2, slack=0.05)
    assert finds(short, 1.2, slack=0.05)
    assert long.edges[long.heard.sum()] == pytest.approx(3, abs=0.05)
    assert short.heard.all()


def test_what_a_representation_passes_over_is_not_heard(planted):
    screener = fitted(planted, representation=representations.ChoiWilliams(seconds=0.6))
    explanation = explain(screener, recording(3, ("whistle", 2)), halvings=2)
    assert explanation.edges[explanation.heard.sum()] == pytest.approx(0.6, abs=0.06)


def test_a_recording_with_no_score_is_refused_with_its_status(screener):
    with pytest.raises(InputError, match="decoded") as refused:
        explain(screener, b"text")
    assert refused.value.status == "unreadable"
