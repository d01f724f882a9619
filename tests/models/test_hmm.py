from functools import partial

import numpy as np
import pytest
import skops.io
from hmmlearn.hmm import GMMHMM, GaussianHMM

from chestlab import read_audio
from chestlab.checks.sounds import padded
from chestlab.datasets import CoughEvents
from chestlab.errors import InputError
from chestlab.models import Hmm, PsoHmm
from chestlab.models.baum_welch import baum_welch
from chestlab.models.mixture_chain import Chain, Frames, first_guess, log_likelihoods
from chestlab.models.swarm import swarm_maximum
from chestlab.representations import MfccFrames

MODELS = [
    partial(Hmm, random_state=0),
    partial(PsoHmm, states=3, gaussians=2, particles=10, iterations=10, random_state=0),
]
TOPOLOGIES = ["left_right", "ergodic"]


def ramps(count, seed=0):
    """Class 1 rises and class 0 falls, through the same values: only their order tells them apart."""
    rng, labels = np.random.default_rng(seed), np.arange(count) % 2
    lines = [np.linspace(-2, 2, rng.integers(4, 12)) * (2 * label - 1) for label in labels]
    return [line + rng.normal(0, 0.5, (2, len(line))) for line in lines], labels


def guess_for(frames, gaussians, left_right):
    rng = np.random.default_rng(0)
    return first_guess(frames, 3, gaussians, left_right=left_right, floor=np.zeros(2), rng=rng)


def reference(chain):
    model = GMMHMM(*chain.weights.shape, covariance_type="diag", init_params="", n_iter=1)
    model.startprob_, model.transmat_, model.weights_, model.means_, model.covars_ = map(np.copy, chain)
    return model


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_likelihoods_equal_hmmlearns(topology):
    X, y = ramps(20)
    chain = Chain(**Hmm(topology, random_state=0).fit(X, y).chains_[1])
    X += [np.zeros((2, 1)), np.full((2, 3), 30.0)]
    np.testing.assert_allclose(log_likelihoods(chain, Frames.of(X)), [reference(chain).score(x.T) for x in X])


@pytest.mark.parametrize("left_right", [True, False])
def test_without_priors_training_equals_hmmlearns(left_right):
    frames = Frames.of(ramps(30)[0][::2])
    train = partial(baum_welch, frames=frames, tolerance=0, floor=np.zeros(2), prior_frames=1e-12)

    guess = guess_for(frames, 2, left_right)
    ours, theirs = train(guess, iterations=1), reference(guess).fit(*frames)
    for mine, name in zip(ours, ("startprob_", "transmat_", "weights_", "means_"), strict=False):
        np.testing.assert_allclose(mine, getattr(theirs, name), atol=1e-8)

    # GMMHMM measures variances about the old means, so the exact update is checked on single Gaussians.
    guess = guess_for(frames, 1, left_right)
    single = GaussianHMM(3, init_params="", n_iter=4, tol=0, covars_prior=0)
    single.startprob_, single.transmat_ = guess.start.copy(), guess.transitions.copy()
    single.means_, single.covars_ = guess.means[:, 0], guess.variances[:, 0]
    expected = np.diagonal(single.fit(*frames).covars_, axis1=1, axis2=2)
    np.testing.assert_allclose(train(guess, iterations=4).variances[:, 0], expected, atol=1e-8)


@pytest.mark.parametrize("model", MODELS)
def test_left_right_learns_order_and_keeps_its_shape(model):
    fitted = model(topology="left_right").fit(*ramps(40))
    assert fitted.score(*ramps(60, seed=1)) > 0.95
    for chain in fitted.chains_:
        np.testing.assert_array_equal(chain["start"], [1, 0, 0])
        np.testing.assert_array_equal(chain["transitions"] > 0, np.eye(3) + np.eye(3, k=1))


def test_an_ergodic_model_learns_how_often_the_state_changes():
    rng, y = np.random.default_rng(0), np.arange(60) % 2
    switches = [rng.random(40) < (0.1, 0.6)[label] for label in y]
    X = [np.cumsum(row) % 2 + rng.normal(0, 0.15, (1, 40)) for row in switches]
    model = Hmm("ergodic", states=2, gaussians=1, iterations=100, tolerance=0, random_state=0).fit(X, y)
    assert [chain["transitions"][0, 1] for chain in model.chains_] == pytest.approx([0.1, 0.6], abs=0.06)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize(("frames", "jitter"), [(1, 0.1), (2, 0.0), (9, 1e-9)])
def test_short_or_constant_sequences_do_not_collapse(model, topology, frames, jitter, caplog):
    rng, y = np.random.default_rng(0), np.array([0, 0, 1, 1])
    X = [np.array([[label], [5.0]]) + rng.normal(0, jitter, (2, frames)) for label in y]
    fitted = model(topology=topology).fit(X, y)
    assert fitted.predict(X).tolist() == y.tolist()
    assert np.isfinite(fitted.decision_function([np.full((2, 50), 1e4)])).all()
    for chain in fitted.chains_:
        assert chain["variances"][..., 0].min() >= 0.002
        np.testing.assert_allclose(chain["transitions"].sum(axis=1), 1)
    assert not caplog.records


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("vector_as", ["frame", "values"])
def test_takes_vectors_and_saves_as_plain_arrays(model, vector_as):
    y = np.arange(120) % 2
    X = np.random.default_rng(0).normal(size=(120, 4)) + 2 * y[:, None]
    fitted = model(vector_as=vector_as).fit(X[:80], y[:80])
    assert fitted.score(X[80:], y[80:]) >= 0.9
    saved = skops.io.dumps(fitted)
    (own_class,) = skops.io.get_untrusted_types(data=saved)
    loaded, refitted = (
        skops.io.loads(saved, trusted=[own_class]),
        model(vector_as=vector_as).fit(X[:80], y[:80]),
    )
    np.testing.assert_array_equal(loaded.decision_function(X), refitted.decision_function(X))


def test_the_swarm_finds_a_known_maximum():
    rng, target = np.random.default_rng(0), np.array([1.5, -2.0, 0.5])
    settings = {"iterations": 60, "inertia": 0.2, "cognitive": 2.0, "social": 2.0, "rng": rng}
    best = swarm_maximum(
        lambda x: -np.sum((x - target) ** 2), rng.normal(size=(20, 3)), reach=np.ones(3), **settings
    )
    np.testing.assert_allclose(best, target, atol=1e-3)


def test_the_swarm_gains_most_of_what_baum_welch_gains():
    X, y = ramps(40)
    frames = Frames.of(X[1::2])
    size = {"topology": "left_right", "states": 3, "gaussians": 1, "random_state": 0}
    em, swarm = (Chain(**model(**size).fit(X, y).chains_[1]) for model in (Hmm, PsoHmm))
    start, goal, reached = (log_likelihoods(c, frames).sum() for c in (guess_for(frames, 1, True), em, swarm))
    assert reached - start > 0.5 * (goal - start) > 0


def test_the_swarm_chooses_a_small_model_for_one_gaussian_and_a_larger_for_two():
    rng, y = np.random.default_rng(0), np.arange(400) % 2
    X = rng.normal(size=(400, 1)) + (4 * y * rng.choice([-1, 1], 400))[:, None]
    model = PsoHmm(states=2, gaussians=4, choose_size=True, random_state=0).fit(X, y)
    one, two = (chain["weights"].size for chain in model.chains_)
    assert one == 1 < two


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Hmm(topology="bakis"), "model.topology"),
        (Hmm(states=0), "model.states"),
        (PsoHmm(particles=0), "particles"),
    ],
)
def test_bad_settings_are_named(model, message):
    with pytest.raises(InputError, match=message):
        model.fit(*ramps(4))


@pytest.mark.parametrize("model", MODELS)
def test_three_classes_have_a_margin_each(model):
    y = np.arange(150) % 3
    X = np.random.default_rng(0).normal(size=(150, 3)) + 4 * np.eye(3)[y]
    fitted = model().fit(X[:90], y[:90])
    assert fitted.decision_function(X).shape == (150, 3)
    assert fitted.score(X[90:], y[90:]) > 0.9


def test_silence_after_the_chain_has_left_its_silent_state_trains_as_hmmlearn_does():
    sound = np.random.default_rng(0).normal(3, 0.1, (2, 80))
    frames = Frames.of([np.pad(sound, [(0, 0), (5, 70)])])
    means, steps = np.array([[[0.0, 0.0]], [[3.0, 3.0]]]), np.array([[0.9, 0.1], [0, 1]])
    guess = Chain(np.eye(2)[0], steps, np.ones((2, 1)), means, np.full((2, 1, 2), 0.2))
    ours = baum_welch(guess, frames, iterations=1, tolerance=0, floor=np.full(2, 0.01), prior_frames=1e-12)
    np.testing.assert_allclose(ours.means, reference(guess).fit(*frames).means_, atol=1e-6)


def test_real_coughs_padded_with_digital_silence_have_finite_margins(corpora):
    clips = [padded(read_audio(recording.path)) for recording in CoughEvents().read().recordings[:40]]
    X = [MfccFrames().extract(clip) for clip in clips]
    assert np.isfinite(Hmm(iterations=3, random_state=0).fit(X, np.arange(40) % 2).decision_function(X)).all()
