"""Running the ONNX exports of YAMNet that are in circulation, which differ in input, output and precision."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from chestlab.dsp import spectra
from chestlab.errors import InputError

RATE, PATCH_SAMPLES = 16000, 15600
_PATCH, _CLASSES = (96, 64), 521
_INTEGERS: dict[str, Any] = {"tensor(uint8)": np.uint8, "tensor(int8)": np.int8, "tensor(uint16)": np.uint16}
HOW_TO_GET = (
    "Set it to an ONNX export of YAMNet (github.com/tensorflow/models, research/audioset/yamnet), "
    "such as tf2onnx makes."
)


class Export:
    """A network that takes a waveform or a log-mel patch, and gives logits or probabilities."""

    def __init__(self, path: Path) -> None:
        self.path, self.session = path, _open(path)
        inputs = self.session.get_inputs()
        scores = [output for output in self.session.get_outputs() if output.shape[-1:] == [_CLASSES]]
        self.shape = [size if isinstance(size, int) else 1 for size in inputs[0].shape] if inputs else []
        self.takes_patch = tuple(size for size in self.shape if size != 1) == _PATCH
        if (
            len(inputs) != 1
            or not scores
            or not (self.takes_patch or np.prod(self.shape) in (1, PATCH_SAMPLES))
        ):
            raise InputError(
                f"{path} does not map a waveform or a 96 x 64 patch to 521 classes. {HOW_TO_GET}"
            )
        self.input, self.output = inputs[0], scores[0]
        self.steps = {
            end.name: self._steps(end.name) for end in (self.input, self.output) if end.type in _INTEGERS
        }

    def scores(self, samples: np.ndarray) -> np.ndarray:
        """Each class's probability in `PATCH_SAMPLES` of audio."""
        given = (
            log_mel(samples).reshape(self.shape)
            if self.takes_patch
            else samples.reshape(*self.shape[:-1], -1)
        )
        if self.input.name in self.steps:
            scale, zero = self.steps[self.input.name]
            limits = np.iinfo(_INTEGERS[self.input.type])
            given = np.clip(np.round(given / scale) + zero, limits.min, limits.max).astype(limits.dtype)
        output = self.session.run([self.output.name], {self.input.name: given})[0]
        scale, zero = self.steps.get(self.output.name, (1.0, 0.0))
        scores = (output.reshape(-1, _CLASSES)[0].astype(np.float32) - zero) * scale
        # No sound is all 521 things at once, so logits always include a negative one.
        return 0.5 + 0.5 * np.tanh(scores / 2) if scores.min() < 0 else scores

    def _steps(self, tensor: str) -> tuple[float, float]:
        """The scale and zero point of an integer input or output, which onnxruntime does not tell."""
        graph = _fields(_fields(self.path.read_bytes())[7][0])  # field numbers are those of onnx.proto
        constants = {fields[8][0]: fields for fields in map(_fields, graph.get(5, []))}
        for node in map(_fields, graph[1]):
            if (
                node[4][0] in (b"QuantizeLinear", b"DequantizeLinear")
                and tensor.encode() in node[1] + node[2]
            ):
                values = [_scalar(constants.get(name, {})) for name in node[1][1:]]
                scale, zero = [*values, 0.0][:2]
                if scale is not None and zero is not None:
                    return scale, zero
        raise InputError(f"{self.path} does not hold the scale of its tensor '{tensor}'. Use a float export.")


@lru_cache(maxsize=2)
def load_export(path: Path, modified: int) -> Export:
    """One session for each process, until the file is ``modified``."""
    return Export(path)


def log_mel(samples: np.ndarray) -> np.ndarray:
    """YAMNet's ``(frames, 64)`` input."""
    magnitudes = np.sqrt(
        spectra.power_spectra(spectra.frames(samples, 400, 160), spectra.hann(400), n_fft=512)
    )
    return np.log(magnitudes @ spectra.htk_mel_filters(RATE, 512, _PATCH[1], 125, 7500).T + 0.001)


def _open(path: Path) -> Any:
    try:
        import onnxruntime
    except ImportError as error:
        raise InputError(
            "segmenter=yamnet needs an extra: in chestlab's folder, pip install '.[yamnet]'."
        ) from error
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # recordings are spread over the cores instead
    try:
        return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no other base class
        raise InputError(f"segmenter.weights={path} cannot be loaded ({error}). {HOW_TO_GET}") from error


def _fields(message: bytes) -> dict[int, list[Any]]:
    """A protocol buffer's fields by number, which spares a dependency on the onnx package."""
    from google.protobuf import empty_pb2, unknown_fields

    fields: dict[int, list[Any]] = {}
    for field in unknown_fields.UnknownFieldSet(empty_pb2.Empty.FromString(message)):
        fields.setdefault(field.field_number, []).append(field.data)
    return fields


def _scalar(tensor: dict[int, list[Any]]) -> float | None:
    """The value of a one-element TensorProto, from its raw, float or integer field."""
    dtype = {1: "<f4", 2: "u1", 3: "i1", 4: "<u2"}.get(tensor.get(2, [0])[0])
    if dtype and (stored := tensor.get(9) or tensor.get(4)):
        return float(np.frombuffer(stored[0], dtype)[0])
    if dtype and 5 in tensor:
        as_field_one = _fields(b"\x08" + tensor[5][0])  # a packed varint
        return float(np.uint64(as_field_one[1][0]).astype(dtype))
    return None
