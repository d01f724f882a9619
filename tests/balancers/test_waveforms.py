import librosa
import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from chestlab.audio import Audio
from chestlab.balancers import Combined, Examples, Gain, Noise, Pitch, Polarity, Stretch, Vae
from chestlab.balancers.base import SYNTHETIC
from chestlab.balancers.vae_network import Network, negative_elbo
from chestlab.balancers.variants import Draw
from chestlab.errors import AudioError, InputError

RATE = 8000


def tone(hz, seconds=0.5):
    return Audio(
        (0.3 * np.sin(2 * np.pi * hz * np.arange(round(seconds * RATE)) / RATE)).astype(np.float32), RATE
    )


def pitch_of(clip):
    return np.abs(np.fft.rfft(clip.samples, RATE)).argmax()


class Tones:
    """Positive clips near 500 Hz and negative ones near 2 kHz; the features are pitch and level."""

    def __init__(self, positives, negatives, quietest=0.0):
        self.labels, self.quietest, self.seen = np.repeat([1, 0], [positives, negatives]), quietest, []

    def clip(self, origin):
        return tone((500 if self.labels[origin] else 2000) + origin)

    def featurise(self, clip):
        if clip.samples.std() < self.quietest:
            raise AudioError("silent", "Too quiet.")
        self.seen.append(clip.digest())
        return np.array([pitch_of(clip), clip.samples.std()])

    def balanced(self, balancer, rows=slice(None), seed=0):
        origins = np.arange(len(self.labels))[rows]
        features = np.array([[pitch_of(self.clip(origin)), 0.21] for origin in origins])
        self.seen = []
        return balancer.balance(Examples(features, self.labels[origins], origins), waveforms=self, seed=seed)


@pytest.mark.parametrize(
    ("balancer", "hz", "seconds"),
    [
        (Pitch(), 561, 0.5),
        (Pitch(semitones=-12), 250, 0.5),
        (Stretch(), 500, 0.625),
        (Combined(), 561, 0.625),
    ],
)
def test_pitch_and_length_change_as_set(balancer, hz, seconds):
    variant = balancer.vary(tone(500), Draw(0, "a", 0))
    assert (pitch_of(variant), variant.duration) == (pytest.approx(hz, abs=2), seconds)
    assert balancer.vary(tone(500, 0.01), Draw(0, "a", 0)).duration == pytest.approx(seconds / 50)


def test_pitch_equals_librosas_and_takes_a_list_in_turn():
    theirs = librosa.effects.pitch_shift(tone(500).samples, sr=RATE, n_steps=2, n_fft=256)
    np.testing.assert_allclose(Pitch().vary(tone(500), Draw(0, "a", 0)).samples, theirs, atol=1e-4)
    both_ways = Pitch(semitones=[-1, 1])
    assert {pitch_of(both_ways.vary(tone(500), Draw(0, "a", copy))) for copy in (0, 1)} == {472, 530}


def test_noise_gain_and_polarity():
    clip, draws = tone(500), [Draw(0, "a", copy) for copy in range(50)]
    added = Noise().vary(clip, draws[0]).samples - clip.samples
    assert added.std() == pytest.approx(0.5 * clip.samples.std(), rel=0.05)
    gains = [Gain(low=2, high=8).vary(clip, draw).samples.max() / 0.3 for draw in draws]
    assert 2 <= min(gains) < 3 and 7 < max(gains) <= 8
    np.testing.assert_array_equal(Polarity().vary(clip, draws[0]).samples, -clip.samples)


@given(st.integers(1, 9), st.integers(1, 9), st.sampled_from(["minority", "both"]), st.integers(0, 2))
def test_the_classes_come_out_equal(positives, negatives, classes, extra):
    result = Tones(positives, negatives).balanced(Gain(classes=classes, extra_copies=extra))
    assert np.bincount(result.labels).tolist() == [(1 + extra) * max(positives, negatives)] * 2
    np.testing.assert_array_equal(result.features[:, 0] < 1000, result.labels)
    real = np.bincount(result.labels[result.origins != SYNTHETIC]).tolist()
    assert real == ([negatives, positives] if classes == "minority" else [min(positives, negatives)] * 2)


def test_folds_share_their_variants_and_seeds_do_not():
    tones, made = Tones(6, 18), []
    for rows, seed in [(slice(None), 0), (slice(None, None, 2), 0), (slice(None), 1)]:
        tones.balanced(Noise(), rows, seed)
        made.append(set(tones.seen))
    assert len(made[0]) == 12
    assert made[1] < made[0]
    assert not made[2] & made[0]


def test_a_variant_without_features_is_redrawn_or_refused():
    result = Tones(3, 30, quietest=0.05).balanced(Gain())
    assert np.bincount(result.labels).tolist() == [30, 30]
    with pytest.raises(InputError, match="cannot be made equal"):
        Tones(3, 30, quietest=1).balanced(Gain())
    with pytest.raises(InputError, match="no segment of class"):
        Tones(0, 3).balanced(Gain())


def test_the_vae_generates_each_class_from_three_clips_and_shows_them():
    vae = Vae(classes="both", rate=RATE, hop=256, bands=16, frames=16, epochs=25, learning_rate=0.002)
    result = Tones(3, 7).balanced(vae)
    made = result.origins == SYNTHETIC
    assert np.bincount(result.labels[made]).tolist() == [4, 4]
    np.testing.assert_allclose(result.features[made, 0], np.where(result.labels[made], 500, 2000), rtol=0.25)
    np.testing.assert_allclose(result.features[made, 1], 0.212, rtol=0.01)
    assert result.exhibits["vae_latent"].shape == (10, 3)
    assert result.exhibits["vae_positive_generated"].duration == 0.5


def test_the_vae_repeats_with_its_seed_and_leaves_equal_classes_alone():
    first, second = (Tones(1, 3).balanced(Vae(epochs=1, iterations=1)) for _ in range(2))
    np.testing.assert_array_equal(first.features, second.features)
    assert Tones(2, 2).balanced(Vae()).origins.tolist() == [0, 1, 2, 3]


def test_the_vaes_loss_is_the_negative_evidence_lower_bound():
    network, tiles, normal = Network((8, 8), 2).eval(), torch.rand(5, 1, 8, 8), torch.distributions.Normal
    mean, log_variance = network(tiles)
    posterior = normal(mean, (log_variance / 2).exp())
    torch.manual_seed(0)
    likelihood = normal(network.decoder(posterior.rsample()), 0.1)
    misfit = (likelihood.log_prob(likelihood.mean) - likelihood.log_prob(tiles)).sum()
    expected = (misfit + torch.distributions.kl_divergence(posterior, normal(0, 1)).sum()) / 5
    torch.manual_seed(0)
    assert negative_elbo(network, [tiles]).item() == pytest.approx(expected.item(), rel=1e-5)


@pytest.mark.parametrize(
    ("balancer", "settings"),
    [
        (Noise, {"classes": "all"}),
        (Combined, {"speed": 0}),
        (Combined, {"semitones": []}),
        (Gain, {"low": 2}),
        (Vae, {"bands": 30}),
    ],
)
def test_bad_settings_are_named(balancer, settings):
    with pytest.raises(InputError, match=f"balancer.{next(iter(settings))}"):
        balancer(**settings)


@pytest.mark.parametrize(("classes", "real"), [("minority", [5, 2, 9]), ("both", [2, 2, 2])])
def test_three_classes_end_equal_and_with_both_hold_the_same_share_of_variants(classes, real):
    tones = Tones(0, 0)
    tones.labels = np.repeat([0, 1, 2], [5, 2, 9])
    result = tones.balanced(Noise(classes=classes))
    assert np.bincount(result.labels).tolist() == [9, 9, 9]
    assert np.bincount(result.labels[result.origins != SYNTHETIC]).tolist() == real
