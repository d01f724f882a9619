import math

import numpy as np
import pytest

from chestlab.kinds import Deferred, ImageStack, append_rows, take_rows
from chestlab.screener.classifier import pool
from chestlab.screener.scaling import Scaler, clip_frames, convert, duration_bounds


def test_a_case_pools_recordings_and_not_segments():
    margins = np.array([[1.0, 9], [3, 9], [2, 9], [8, 1], [5, 0]])
    recordings, cases = np.array([0, 0, 0, 1, 2]), np.array([7, 7, 7, 7, 9])
    assert pool(margins, recordings, cases, "mean").tolist() == [[5, 5], [5, 0]]
    assert pool(margins, recordings, cases, "max").tolist() == [[8, 9], [5, 0]]
    assert pool(margins, recordings, cases, "context").tolist() == [[5, 5], [5, 0]]


def test_in_context_an_event_moves_halfway_to_the_mean_of_its_own_recording():
    margins, recordings = np.array([[0.0], [9], [2], [10]]), np.array([4, 1, 4, 4])
    assert pool(margins, recordings, np.arange(4), "context").tolist() == [[2], [9], [3], [7]]


def test_a_stack_reads_only_the_images_that_are_asked_for_and_otherwise_acts_as_an_array():
    images, read = np.arange(24, dtype=np.float32).reshape(4, 1, 2, 3), []
    stack = ImageStack([Deferred(lambda row=row: read.append(row) or images[row]) for row in range(4)])
    stack = append_rows(take_rows(stack, np.array([3, 1, 2, 0])), images[:1])
    assert read == []
    np.testing.assert_array_equal(stack[np.array([0, 4])], images[[3, 0]])
    assert read == [3]
    whole = images[[3, 1, 2, 0, 0]]
    assert stack.shape == whole.shape
    np.testing.assert_array_equal((2 * stack - 1)[:, 0], 2 * whole[:, 0] - 1)
    np.testing.assert_array_equal(stack.reshape(5, -1), whole.reshape(5, -1))


def test_duration_bounds_are_normal_only_when_the_durations_are():
    rng = np.random.default_rng(1)
    normal, skewed = rng.normal(2, 0.3, 500), rng.exponential(1, 500)
    assert duration_bounds(normal) == pytest.approx(
        normal.mean() + np.array([-1.96, 1.96]) * normal.std(ddof=1), abs=1e-3
    )
    assert duration_bounds(skewed) == pytest.approx(np.percentile(skewed, [2.5, 97.5]))


def test_the_clip_length_follows_the_papers_formula_up_to_the_cap():
    durations = np.random.default_rng(1).exponential(1, 2000) + 0.2
    frames = 1 + (durations * 16000) // 512
    assert clip_frames(frames, durations, 99) == math.ceil(np.percentile(durations, 97.5) * 16000 / 512) + 1
    assert clip_frames(frames, durations, 1.0) == math.ceil(16000 / 512) + 1
    assert clip_frames(np.full(2000, 128), durations, 1.0) == 128


def test_images_are_cropped_or_padded_with_zeros_on_the_right():
    scaler = Scaler(np.ones((1, 1, 1)), np.full((1, 1, 1), 2.0), frames=3)
    shaped = scaler.transform_all([np.array([[[3.0, 5]]]), np.array([[[1.0, 3, 5, 7]]])])
    assert shaped[:, 0, 0].tolist() == [[1, 2, 0], [0, 1, 2]]


def test_a_sequence_becomes_its_means_then_its_deviations():
    assert convert(np.array([[1.0, 3], [5, 5]]), "vector").tolist() == [2, 5, 1, 0]
