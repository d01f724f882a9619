"""An encoder in an ONNX file, which runs without PyTorch."""

import glob
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chestlab.errors import InputError
from chestlab.files import digest
from chestlab.neural.pretrained.checkpoint import needing_extra, preprocessor_in
from chestlab.revisions import content_digest

_LONGEST_SECONDS = 30
_TYPES = {
    "float": np.float32,
    "float16": np.float16,
    "double": np.float64,
    "int64": np.int64,
    "bool": np.bool_,
}


@dataclass(frozen=True)
class OnnxFile:
    path: Path
    setting: str  # how messages name it
    commit = None

    @property
    def preprocessor(self) -> dict[str, Any] | None:
        """Exports on the Hub lie in ``onnx/``, under the folder that has their settings."""
        folder = self.path.parent
        return preprocessor_in(folder) or (preprocessor_in(folder.parent) if folder.name == "onnx" else None)

    @property
    def data(self) -> list[Path]:
        """A large graph keeps its weights beside it, in ``model.onnx.data`` or ``model.onnx_data``."""
        return sorted(self.path.parent.glob(f"{glob.escape(self.path.name)}[._]data*"))

    @property
    def checksum(self) -> str:
        return digest(self.preprocessor, [content_digest(file) for file in (self.path, *self.data)])


class OnnxEncoder:
    """Each output counts as a layer. Without a preprocessor, it takes a waveform at ``rate``."""

    def __init__(self, file: OnnxFile, rate: int) -> None:
        self.setting, self.session, self.preprocessor = file.setting, _session(file), None
        self.rate, self.window = rate, _LONGEST_SECONDS * rate
        self.sound, *self.others = self.session.get_inputs()
        if file.preprocessor:
            from chestlab.neural.pretrained.preprocessing import Preprocessor

            try:
                self.preprocessor = Preprocessor(file.preprocessor)
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"Correct the preprocessor_config.json of {self.setting}: {error}."
                ) from error
            self.rate, self.window = self.preprocessor.rate, self.preprocessor.window
            return
        sizes = [size for size in self.sound.shape if isinstance(size, int) and size > 1]
        if sizes not in ([], self.sound.shape[-1:]) or any(
            own.name != "attention_mask" for own in self.others
        ):
            shapes = ", ".join(f"{own.name} {own.shape}" for own in self.session.get_inputs())
            raise InputError(
                f"{self.setting} takes {shapes}, and not a waveform alone. Export it with its front end, or "
                "put transformers' preprocessor_config.json beside it."
            )
        self.is_fixed, self.window = bool(sizes), sizes[0] if sizes else self.window

    def frames(self, samples: np.ndarray) -> Iterator[np.ndarray]:
        """``(frames, width)`` of each output. One embedding of the whole clip is one frame."""
        given = self.preprocessor(samples) if self.preprocessor else self._waveform(samples)
        try:
            inputs: dict[str, np.ndarray] = {
                own.name: given[own.name].astype(_TYPES[own.type.removeprefix("tensor(")[:-1]])
                for own in (self.sound, *self.others)
            }
            outputs = self.session.run(None, inputs)
        except Exception as error:  # onnxruntime's errors share no other base class
            raise InputError(
                f"{self.setting} failed on a clip of {len(samples) / self.rate:.2f} s ({error!r}). Export "
                "it with inputs of floats, and for clips of any length."
            ) from error
        return (np.asarray(own, np.float32).reshape(-1, np.atleast_1d(own).shape[-1]) for own in outputs)

    def _waveform(self, samples: np.ndarray) -> dict[str, np.ndarray]:
        sound = np.resize(samples, self.window) if self.is_fixed else samples  # repeated, if it is short
        sound = sound.reshape(*[1] * (len(self.sound.shape) - 1), -1)
        return {"attention_mask": np.ones_like(sound), self.sound.name: sound}


def _session(file: OnnxFile) -> Any:
    with needing_extra("encoders"):
        import onnxruntime
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # recordings are spread over the cores instead
    try:
        return onnxruntime.InferenceSession(file.path, options, providers=["CPUExecutionProvider"])
    except Exception as error:
        raise InputError(f"{file.setting} cannot be loaded as ONNX ({error}). Export it again.") from error
