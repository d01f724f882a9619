"""How many altered copies the audit finds, of real recordings."""

import sys
from pathlib import Path

import numpy as np
from timing import corpora

from chestlab.audio import read_audio
from chestlab.audio.fingerprint import fingerprint
from chestlab.datasets.layout import audio_files
from chestlab.evaluation.duplicates import similar_pairs
from chestlab.screener.properties import AudioProperties

sys.path.append(str(Path(__file__).parents[1]))
from tests.audio.forms import by_ffmpeg, by_libsndfile

FOLDERS = ("cough_events", "circor")
ORIGINALS = 20  # from each
ALTERATIONS = {
    "a tenth of the gain, 16-bit": lambda x, rate: by_libsndfile(x / 10, rate),
    "resampled to 8 kHz": lambda x, rate: by_ffmpeg(x, rate, "wav", "pcm_s16le", to_rate=8000),
    "MP3, 32 kbit/s": lambda x, rate: by_ffmpeg(
        x, rate, "mp3", "libmp3lame", to_rate=16_000, bit_rate=32_000, write_xing="0"
    ),
    "AAC, 32 kbit/s": lambda x, rate: by_ffmpeg(x, rate, "ipod", "aac", to_rate=16_000, bit_rate=32_000),
    "Opus, 24 kbit/s": lambda x, rate: by_ffmpeg(x, rate, "ogg", "libopus", to_rate=16_000, bit_rate=24_000),
}


def properties(source):
    audio = read_audio(source)
    return AudioProperties(digest=audio.digest(), duration=audio.duration, fingerprint=fingerprint(audio))


def main():
    print("| corpus | " + " | ".join(ALTERATIONS) + " |")
    for folder in FOLDERS:
        paths = list(audio_files(corpora() / folder))
        sounds = [
            read_audio(path) for path in np.random.default_rng(0).choice(paths, ORIGINALS, replace=False)
        ]
        originals = [properties(by_libsndfile(one.samples, one.rate)) for one in sounds]
        found = [
            sum(
                bool(similar_pairs([original, properties(alter(one.samples, one.rate))]))
                for one, original in zip(sounds, originals, strict=True)
            )
            for alter in ALTERATIONS.values()
        ]
        print(f"| {folder} | " + " | ".join(f"{count} of {ORIGINALS}" for count in found) + " |")


if __name__ == "__main__":
    main()
