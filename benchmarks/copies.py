"""How many altered copies and excerpts the audit finds, of real recordings."""

import sys
from pathlib import Path

import numpy as np
from timing import corpora

from chestlab.audio import Audio, read_audio
from chestlab.audio.fingerprint import fingerprint
from chestlab.audio.matching import matches
from chestlab.datasets.layout import audio_files

sys.path.append(str(Path(__file__).parents[1]))
from tests.audio.forms import by_ffmpeg, by_libsndfile

FOLDERS = ("cough_events", "circor", "sprsound")
ORIGINALS = 20  # from each
PARTS = {"whole": np.inf, "2 s": 2.0, "1 s": 1.0}
ALTERATIONS = {
    "a tenth of the gain, 16-bit": lambda x, rate: by_libsndfile(x / 10, rate),
    "resampled to 8 kHz": lambda x, rate: by_ffmpeg(x, rate, "wav", "pcm_s16le", to_rate=8000),
    "MP3, 32 kbit/s": lambda x, rate: by_ffmpeg(
        x, rate, "mp3", "libmp3lame", to_rate=16_000, bit_rate=32_000, write_xing="0"
    ),
    "AAC, 32 kbit/s": lambda x, rate: by_ffmpeg(x, rate, "ipod", "aac", to_rate=16_000, bit_rate=32_000),
    "Opus, 24 kbit/s": lambda x, rate: by_ffmpeg(x, rate, "ogg", "libopus", to_rate=16_000, bit_rate=24_000),
}


def part_of(audio: Audio, seconds, rng):
    """From anywhere that is not all but silent: its peak is 1% of full scale or more."""
    while True:
        start = rng.uniform(0, max(0, audio.duration - seconds))
        part = audio.cut(start, min(start + seconds, audio.duration))
        if np.abs(part.samples).max() >= min(0.01, np.abs(audio.samples).max()):
            return part


def is_found(original, file):
    return bool(matches([original, fingerprint(read_audio(file))]))


def main():
    print(f"| corpus | of {ORIGINALS} | " + " | ".join(ALTERATIONS) + " |")
    for folder in FOLDERS:
        rng = np.random.default_rng(0)
        paths = rng.choice(list(audio_files(corpora() / folder)), ORIGINALS, replace=False)
        sounds = [read_audio(path) for path in paths]
        originals = [fingerprint(audio) for audio in sounds]
        for name, seconds in PARTS.items():
            parts = [part_of(audio, seconds, rng) for audio in sounds]
            found = [
                sum(map(is_found, originals, (alter(part.samples, part.rate) for part in parts)))
                for alter in ALTERATIONS.values()
            ]
            print(f"| {folder} | {name} | " + " | ".join(map(str, found)) + " |")


if __name__ == "__main__":
    main()
