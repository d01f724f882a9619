"""Pictures and sound as addresses that hold their own content."""

import base64
import io

from matplotlib.figure import Figure

from chestlab.audio import Audio
from chestlab.audio.playback import playable_wav

MOST_AUDIO_SECONDS = 60


def picture_uri(figure: Figure, form: str = "png") -> str:
    figure.savefig(buffer := io.BytesIO(), format=form, dpi=150 if form == "png" else 90)
    return _data_uri(f"image/{form}", buffer.getvalue())


def audio_uri(audio: Audio) -> str:
    return _data_uri("audio/wav", playable_wav(audio.cut(0, MOST_AUDIO_SECONDS)))


def _data_uri(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
