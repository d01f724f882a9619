import struct
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import correlate

from chestlab import limits
from chestlab.audio import is_audio, mixing, read_audio
from chestlab.errors import AudioError
from tests.audio.forms import by_ffmpeg, by_libsndfile, sound

SOUND = sound()
LOSSLESS = {
    **{
        kind: by_libsndfile(SOUND, subtype=kind) for kind in ("PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")
    },
    **{kind: by_libsndfile(SOUND, format=kind) for kind in ("FLAC", "AIFF", "RF64", "WAVEX")},
    "flac24": by_libsndfile(SOUND, format="FLAC", subtype="PCM_24"),
    "alac": by_ffmpeg(SOUND, 16_000, "ipod", "alac"),
    **{f"{count} channels": by_libsndfile(np.tile(SOUND[:, None], count)) for count in (2, 3, 8, 12)},
}
LOSSY = {
    "mp3": by_ffmpeg(SOUND, 16_000, "mp3", "libmp3lame"),
    "opus": by_ffmpeg(SOUND, 16_000, "ogg", "libopus"),
    "webm": by_ffmpeg(SOUND, 16_000, "webm", "libopus"),
    "m4a": by_ffmpeg(SOUND, 16_000, "ipod", "aac"),
    "vorbis": by_libsndfile(SOUND, format="OGG", subtype="VORBIS"),
    **{kind: by_libsndfile(SOUND, subtype=kind) for kind in ("PCM_U8", "ULAW", "IMA_ADPCM")},
}
BROWSER = by_ffmpeg(SOUND, 16_000, "webm", "libopus", live="1")
FORMS = LOSSLESS | LOSSY


def status(source, **settings):
    with pytest.raises(AudioError) as refusal:
        read_audio(source, **settings)
    return refusal.value.status


@pytest.mark.parametrize("form", LOSSLESS)
def test_lossless_forms_give_the_same_samples(form):
    audio = read_audio(LOSSLESS[form])
    np.testing.assert_array_equal(audio.samples, SOUND)
    assert audio.digest() == read_audio(LOSSLESS["PCM_16"]).digest()


@pytest.mark.parametrize("form", [*LOSSY, "browser"])
@pytest.mark.parametrize("name", ["Tos de José 1.WAV", "a.mp3"])
def test_the_format_is_told_by_content(form, name):
    Path(name).write_bytes(LOSSY.get(form, BROWSER))
    heard = read_audio(name).at(16_000)
    assert len(heard) == pytest.approx(len(SOUND), abs=1600)
    assert correlate(heard, SOUND).max() / np.linalg.norm(heard) / np.linalg.norm(SOUND) > 0.9


@pytest.mark.parametrize("form", FORMS)
def test_a_cut_file_is_truncated_and_prints_nothing(form, capfd):
    assert status(FORMS[form][: len(FORMS[form]) * 3 // 4]) == "truncated"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("size", [0, 0x7FFFFFFF, 0xFFFFFFFF, 2 * len(SOUND) + 44])
def test_a_wav_whose_recorder_did_not_know_its_size_is_whole(size):
    wav = LOSSLESS["PCM_16"]
    np.testing.assert_array_equal(read_audio(wav[:40] + struct.pack("<I", size) + wav[44:]).samples, SOUND)


TRAILERS = {"nothing": b"", "tags": b"LIST" + struct.pack("<I", 4) + b"INFO"}


@pytest.mark.parametrize("trailer", TRAILERS)
@pytest.mark.parametrize("stated", [0, 2, 4001, len(SOUND), 2 * len(SOUND) - 44])
@pytest.mark.parametrize("form", ["PCM_16", "PCM_24", "FLOAT", "2 channels"])
def test_a_wav_whose_header_understates_its_size_is_whole(form, stated, trailer):
    wav = bytearray(LOSSLESS[form] + TRAILERS[trailer])
    at = wav.index(b"data") + 4
    wav[4:8], wav[at : at + 4] = struct.pack("<I", at - 4 + stated), struct.pack("<I", stated)
    np.testing.assert_array_equal(read_audio(bytes(wav)).samples, SOUND)


@pytest.mark.parametrize(
    ("form", "mark", "skip", "code"), [("AIFF", b"SSND", 4, ">I"), ("RF64", b"ds64", 16, "<Q")]
)
def test_other_headers_that_understate(form, mark, skip, code):
    content = bytearray(LOSSLESS[form])
    struct.pack_into(code, content, content.index(mark) + skip, 8008)
    np.testing.assert_array_equal(read_audio(bytes(content)).samples, SOUND)


@pytest.mark.parametrize(
    "trailer",
    [TRAILERS["tags"], b"abcd\2\0\0\0xy", b"TAG" + b"x" * 125, b"LIST\xff\0\0\0INFO", bytes(500)],
    ids=["list", "unknown chunk", "id3v1", "cut list", "padding"],
)
def test_what_follows_the_sound_is_not_heard(trailer):
    np.testing.assert_array_equal(read_audio(LOSSLESS["PCM_16"] + trailer).samples, SOUND)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (LOSSLESS["PCM_16"] * 2, "unreadable"),
        (by_libsndfile(SOUND[:0]), "empty"),
        (b"path,label\n" * 100, "unreadable"),
        (by_libsndfile(SOUND * 0), "silent"),
        (by_libsndfile(SOUND * 0 + 0.3), "silent"),
        (by_libsndfile(SOUND[4000:4400]), "too_short"),
        *(
            (by_libsndfile(np.r_[SOUND, bad], subtype="FLOAT"), "non_finite")
            for bad in (np.nan, np.inf, 1e30)
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_audio_has_a_named_status(content, expected):
    assert status(content) == expected


def test_a_tag_that_is_not_unicode_does_no_harm():
    tag = b"INFOINAM" + struct.pack("<I", 6) + b"Jos\xe9\xff\0"
    wav = LOSSLESS["PCM_16"]
    tagged = wav[:36] + b"LIST" + struct.pack("<I", len(tag)) + tag + wav[36:]
    np.testing.assert_array_equal(read_audio(tagged).samples, SOUND)


@pytest.mark.parametrize(
    ("magic", "mode", "size", "rate"), [(b"#!AMR\n", 7, 31, 8000), (b"#!AMR-WB\n", 2, 32, 16_000)]
)
def test_amr_as_phones_record_it(magic, mode, size, rate):
    rng = np.random.default_rng(0)  # any bits are a frame of 20 ms
    speech = b"".join(bytes([mode << 3 | 4]) + rng.bytes(size) for _ in range(50))
    pause = bytes([15 << 3 | 4]) * 25  # frames of the type NO_DATA
    audio = read_audio(magic + speech + pause + speech)
    assert (audio.rate, audio.duration) == (rate, 2.5)
    assert not audio.cut(1, 1.5).samples.any()
    assert audio.cut(1.5, 2.5).samples.any()


@pytest.mark.parametrize(
    ("container", "codec"),
    [
        ("au", "pcm_s16be"),
        ("asf", "wmav2"),
        ("wv", "wavpack"),
        ("tta", "tta"),
        ("mp2", "mp2"),
        ("ac3", "ac3"),
        ("avi", "pcm_s16le"),
        ("mpegts", "aac"),
        ("mov", "aac"),
        ("voc", "pcm_s16le"),
    ],
)
def test_audio_is_known_under_any_name(container, codec):
    Path("visit.001").write_bytes(by_ffmpeg(SOUND, 16_000, container, codec, to_rate=32_000, bit_rate=96_000))
    assert is_audio("visit.001")
    heard = read_audio("visit.001").at(16_000)
    assert correlate(heard, SOUND).max() / np.linalg.norm(heard) / np.linalg.norm(SOUND) > 0.9


def test_other_files_are_not_audio_unless_named_so(workspace):
    rng = np.random.default_rng(0)
    for content in (
        b"",
        b"0.5\t1\tcough\n" * 99,
        "a,b\n".encode("utf-16") * 99,
        bytes(9999),
        rng.bytes(99_999),
    ):
        Path("notes.txt").write_bytes(content)
        assert not is_audio("notes.txt")
    assert not is_audio(workspace)
    assert is_audio(Path("notes.txt").rename("broken.AMR"))


def test_paths_that_are_no_file(workspace):
    assert status("absent.wav") == "missing"
    assert status(workspace) == "unreadable"


def test_a_playlist_is_not_followed(workspace):
    Path("real.wav").write_bytes(LOSSLESS["PCM_16"])
    Path("list.wav").write_text("ffconcat version 1.0\nfile real.wav\n")
    assert status("list.wav") == "unreadable"
    assert status(by_ffmpeg(SOUND, 16_000, "nut", "pcm_s16le")) == "unreadable"  # any container not named


def test_channels_that_differ_are_kept_beside_their_mean(monkeypatch):
    long = sound(6)
    stereo = by_libsndfile(np.c_[long, long[::-1]])
    audio = read_audio(stereo)
    np.testing.assert_array_equal(audio.channels, [long, long[::-1]])
    np.testing.assert_array_equal(audio.samples, (long + long[::-1]) / 2)
    monkeypatch.setattr(mixing, "MAX_SEPARATE_SAMPLES", 1000)
    assert read_audio(stereo).channels is None
    np.testing.assert_array_equal(read_audio(stereo).samples, audio.samples)


def test_channels_in_opposite_phase_are_not_silence():
    np.testing.assert_array_equal(read_audio(by_libsndfile(np.c_[SOUND, -SOUND])).samples, SOUND)


def test_a_stream_may_change_its_rate_and_channels():
    first = by_ffmpeg(SOUND, 16_000, "mp3", "libmp3lame", write_xing="0")
    second = by_ffmpeg(np.c_[SOUND, SOUND], 16_000, "mp3", "libmp3lame", to_rate=44_100, write_xing="0")
    assert read_audio(first + second).duration == pytest.approx(3.1, abs=0.15)


@pytest.mark.parametrize(
    "content", [LOSSLESS["PCM_16"], LOSSLESS["FLAC"], LOSSY["mp3"], BROWSER], ids=range(4)
)
def test_limits_refuse_before_any_sample_is_decoded(content, monkeypatch):
    monkeypatch.setattr(mixing.Mixer, "add", lambda *_: pytest.fail("decoded"))
    assert status(content, max_seconds=0.5) == "too_long"
    monkeypatch.setattr(limits, "MAX_SAMPLES", 10_000)
    assert status(content) == "too_long"
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    assert status(content) == "too_large"


def test_a_header_that_understates_the_length_does_not_lift_the_limit():
    flac = bytearray(LOSSLESS["FLAC"])
    flac[22:26] = struct.pack(">I", 100)
    assert status(bytes(flac), max_seconds=0.5) == "too_long"


def test_a_long_recording_is_held_once():
    Path("long.wav").write_bytes(by_libsndfile(np.tile(SOUND, 200)))
    tracemalloc.start()
    audio = read_audio("long.wav")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * audio.samples.nbytes


@settings(max_examples=300)
@given(
    st.sampled_from(sorted(FORMS)),
    st.lists(st.tuples(st.integers(-700, 120), st.integers(0, 255)), max_size=6),
    st.none() | st.integers(0, 300),
)
def test_a_damaged_file_gives_sound_or_a_status(form, edits, cut):
    content = bytearray(FORMS[form])
    for position, value in edits:
        content[position] = value
    with suppress(AudioError):
        audio = read_audio(bytes(content[:cut]), max_seconds=30)
        assert np.isfinite(audio.samples).all()
        assert audio.duration >= limits.MIN_SECONDS
