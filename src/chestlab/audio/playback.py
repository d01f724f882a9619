"""Sound in a form that every browser plays."""

import io

import numpy as np
import soundfile

from chestlab.audio.clips import Audio

_RATE = 16_000


def playable_wav(audio: Audio) -> bytes:
    soundfile.write(wav := io.BytesIO(), np.clip(audio.at(_RATE), -1, 1), _RATE, format="WAV")
    return wav.getvalue()
