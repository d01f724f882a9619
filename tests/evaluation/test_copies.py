from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from chestlab.audio import read_audio
from chestlab.datasets import Manifest, SimulatedBreath, SimulatedCough, SimulatedHeart
from chestlab.evaluation import CrossCorpus
from chestlab.evaluation.cohort import assemble
from chestlab.evaluation.duplicates import Link, links
from chestlab.screener.cache import Cache
from chestlab.screener.properties import probe_all
from tests.audio.forms import by_ffmpeg, by_libsndfile, sound
from tests.evaluation.test_audit import clinic, kinds

RATE = 16_000
TIME = np.arange(4 * RATE) / RATE
SIMULATED = [SimulatedCough, SimulatedHeart, SimulatedBreath]


def linked(*files):
    """The links among these paths, or among files with these contents."""
    paths = [file if isinstance(file, Path) else Path(f"{n}.wav") for n, file in enumerate(files)]
    for path, file in zip(paths, files, strict=True):
        if isinstance(file, bytes):
            path.write_bytes(file)
    properties = probe_all(paths, Cache.of_workspace().properties)
    assert {file.status for file in properties} == {"ok"}
    return links(properties)


def tone(hertz, time=TIME):
    return np.sin(2 * np.pi * hertz * time) / 10


def test_an_excerpt_joins_its_subjects_and_the_audit_names_it():
    whole = sound(6, seed=99)
    clinic(files={2: by_libsndfile(whole), 4: by_libsndfile(whole[41_234:65_000] / 3)})
    cohort = assemble(Manifest(path="m.csv"), Cache.of_workspace())
    assert sorted(cohort.subjects) == sorted(str(2 if n == 4 else n) for n in range(24))
    found = kinds()
    assert found.keys() == {"excerpts", "shared_between_subjects"}
    assert "an excerpt of it" in found["excerpts"]["message"]
    assert found["excerpts"]["subjects"] == [["2", "4"]]


def test_an_excerpt_of_the_training_corpus_is_not_tested_on():
    whole = sound(6, seed=99)
    clinic(files={2: by_libsndfile(whole), 21: by_libsndfile(whole[50_001:80_000])})
    rows = pd.read_csv("m.csv")
    rows[:16].to_csv("train.csv", index=False)
    rows[16:].to_csv("test.csv", index=False)
    cohort = assemble(Manifest(path="train.csv"), Cache.of_workspace())
    excluded = CrossCorpus(test=Manifest(path="test.csv")).design(cohort, 0).cohort.excluded
    assert [(Path(gone.file).name, gone.reason) for gone in excluded] == [("21.wav", "in_training_corpus")]


@pytest.mark.parametrize("dataset", SIMULATED)
@pytest.mark.parametrize(
    "save",
    [
        lambda x, rate: by_libsndfile(-x / 4, rate),
        lambda x, rate: by_ffmpeg(x, rate, "wav", "pcm_s16le", to_rate=2000),
        lambda x, rate: by_ffmpeg(x, rate, "mp3", "libmp3lame", to_rate=16_000, bit_rate=32_000),
        lambda x, rate: by_ffmpeg(x, rate, "ogg", "libopus", to_rate=16_000, bit_rate=24_000),
    ],
    ids=["gain", "2kHz", "mp3", "opus"],
)
def test_altered_copies_and_excerpts_are_told_apart(dataset, save):
    path, other = (r.path for r in dataset(subjects=1, recordings_per_subject=2).read().recordings)
    audio = read_audio(path)
    assert linked(path, other, save(audio.samples, audio.rate)) == [Link(0, 2, excerpt=False)]
    assert linked(save(audio.cut(0.5371, 1.5371).samples, audio.rate), other, path) == [Link(0, 2, True)]


def test_excerpts_are_linked_only_if_they_overlap():
    whole = sound(9)
    parts = [whole[:48_000], whole[32_003:80_000], whole[80_000:]]
    assert linked(*map(by_libsndfile, parts)) == [Link(0, 1, excerpt=True)]


def test_a_crowd_of_copies_is_one_group():
    found = linked(*(by_libsndfile(sound(2)[7 * n :] / (1 + n / 10)) for n in range(30)))
    assert {link.second for link in found} == set(range(1, 30))


@pytest.mark.parametrize("dataset", SIMULATED)
def test_recordings_of_one_subject_are_not_copies(dataset):
    assert linked(*(r.path for r in dataset(subjects=3, recordings_per_subject=8).read().recordings)) == []


@pytest.mark.parametrize(
    "shared",
    [
        tone(440),
        tone(217.31),
        tone(440) + tone(447.3),
        np.pad(tone(333)[:RATE], (RATE, 2 * RATE)),
        tone(600) * (TIME % 0.5 < 0.2),
        sum(tone(50 * harmonic) for harmonic in range(1, 8)),
        sum(tone(59.97 * harmonic) / harmonic for harmonic in range(1, 15)),
    ],
    ids=["tone", "odd tone", "beats", "beep", "beeps", "hum", "buzz"],
)
def test_tones_and_hum_link_nobody(shared):
    alone = [shared, shared / 2, shared[: 3 * RATE], shared[1234:]]
    noisy = [shared + sound(4, seed=seed) / 50 for seed in range(2)]
    coded = [by_ffmpeg(x, RATE, "mp3", "libmp3lame", bit_rate=32_000) for x in alone[:3]]
    assert linked(*map(by_libsndfile, alone + noisy), *coded) == []


@pytest.mark.parametrize("opening", [np.zeros(3 * RATE), sound(0.4, seed=9)], ids=["silence", "chime"])
def test_a_shared_opening_and_ending_link_nobody(opening):
    own = (sound(2 + seed / 3, seed=seed) / 20 for seed in range(4))
    assert linked(*(by_libsndfile(np.concatenate([opening, x, opening])) for x in own)) == []


def test_real_excerpts_are_found_and_a_stethoscopes_click_is_not_one(corpora):
    def named(corpus, *stems):
        return [next((corpora / corpus).rglob(f"{stem}.[wf][al][va]*")) for stem in stems]

    assert linked(*named("cinc2016", "d0018", "d0021", "d0051")) == [Link(0, 2, excerpt=True)]
    assert linked(*named("sprsound", "41090326_5.7_0_p1_161", "64719544_3.5_1_p4_204")) == []
