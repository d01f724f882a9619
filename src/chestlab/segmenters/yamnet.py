"""Coughs by YAMNet's class scores."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

from chestlab.audio import Audio, Event
from chestlab.dsp import spectra
from chestlab.dsp.runs import bridged, lasting, runs
from chestlab.errors import InputError, require_between, require_positive, require_whole
from chestlab.files import file_digest
from chestlab.segmenters.yamnet_export import HOW_TO_GET, PATCH_SAMPLES, RATE, load_export

_MEAN_PATCHES, _MEDIAN_PATCHES = 7, 3
_FRAME, _HOP = 480, 160
_MIN_BURST_SECONDS = 0.1


@dataclass(frozen=True, kw_only=True)
class Yamnet:
    """The regions that YAMNet calls a cough, each cut down to its bursts of sound.

    Parameters
    ----------
    weights
        An ONNX export of YAMNet, float or quantised.
    class_index
        The class to keep; 42 is "Cough".
    hop_seconds
        The step between patches of 0.98 s.
    threshold
        The smoothed score above which a class is present.
    min_gap_seconds, min_seconds
        Regions nearer than the first are joined, and then those shorter than the second are dropped.
    tighten_db
        Keep the broadband sound within this of a region's loudest moment. None keeps whole regions.
    pad_seconds
        Added on each side of the clip that is cut, but not to the reported times.

    References
    ----------
    Tena et al. (2022), Automated detection of COVID-19 cough.
    """

    weights: str | None = None
    class_index: int = 42
    hop_seconds: float = 0.1225
    threshold: float = 0.35
    min_gap_seconds: float = 0.25
    min_seconds: float = 0.5
    tighten_db: float | None = 25.0
    pad_seconds: float = 0.0

    def __post_init__(self) -> None:
        require_whole("segmenter", 0, class_index=self.class_index)
        require_between("segmenter", 0, 520, class_index=self.class_index)
        require_between("segmenter", 0.01, 1, hop_seconds=self.hop_seconds, threshold=self.threshold)
        require_between(
            "segmenter",
            0,
            min_gap_seconds=self.min_gap_seconds,
            min_seconds=self.min_seconds,
            pad_seconds=self.pad_seconds,
        )
        if self.tighten_db is not None:
            require_positive("segmenter", tighten_db=self.tighten_db)

    @property
    def version(self) -> str | None:
        """Another export under the same name must not reuse cached events."""
        return None if self.weights is None else file_digest(self._file())

    def find(self, audio: Audio) -> list[Event]:
        file = self._file()
        export = load_export(file, file.stat().st_mtime_ns)
        if not len(audio.samples) or not np.ptp(audio.samples):
            return []
        samples = audio.at(RATE)
        patches = spectra.frames(samples, PATCH_SAMPLES, round(self.hop_seconds * RATE), centre=True)
        regions = np.clip(
            self._regions(np.array([export.scores(patch) for patch in patches])), 0, audio.duration
        )
        if self.tighten_db is not None and len(regions):
            regions = np.concatenate([_bursts(samples, a, b, self.tighten_db) for a, b in regions])
        return [
            Event(start, min(end, audio.duration), "cough") for start, end in regions.tolist() if end > start
        ]

    def _regions(self, scores: np.ndarray) -> np.ndarray:
        """Where the class is heard, widened by any other class's region that shares half of both."""
        wanted = self._spans(scores[:, self.class_index])
        heard = [self._spans(column) for column in scores.T if column.max() > self.threshold]
        others = np.concatenate([wanted, *heard])
        for region in wanted:
            shared = np.minimum(others[:, 1], region[1]) - np.maximum(others[:, 0], region[0])
            alike = others[shared >= np.maximum(others[:, 1] - others[:, 0], region[1] - region[0]) / 2]
            region[:] = alike.min(), alike.max()
        wanted = wanted[wanted[:, 0].argsort()]
        wanted[:, 1] = np.maximum.accumulate(wanted[:, 1])
        return bridged(wanted, 1e-9)

    def _spans(self, score: np.ndarray) -> np.ndarray:
        smooth = ndimage.median_filter(ndimage.uniform_filter1d(score, _MEAN_PATCHES), _MEDIAN_PATCHES)
        spans = (runs(smooth > self.threshold) - 0.5) * round(self.hop_seconds * RATE) / RATE
        return lasting(bridged(spans, self.min_gap_seconds), self.min_seconds)

    def _file(self) -> Path:
        if self.weights is None:
            raise InputError(f"segmenter.weights is not set. {HOW_TO_GET}")
        if not (file := Path(str(self.weights)).expanduser()).is_file():
            raise InputError(f"segmenter.weights={self.weights} is not a file. {HOW_TO_GET}")
        return file.resolve()


def _bursts(samples: np.ndarray, start: float, end: float, range_db: float) -> np.ndarray:
    """The parts of a region that are loud and, unlike hum or a beep, spread over the spectrum."""
    framed = spectra.frames(samples[round(start * RATE) : round(end * RATE)], _FRAME, _HOP, centre=True)
    powers_of_hz = np.linspace(0, 1, _FRAME // 2 + 1) ** np.arange(3)[:, None]
    energy, first, second = spectra.power_spectra(framed, spectra.hann(_FRAME), filters=powers_of_hz).T
    if not energy.any():
        return np.empty((0, 2))
    mean, square = np.stack([first, second]) / np.maximum(energy, 1e-20)
    spread = ndimage.median_filter(np.sqrt(np.maximum(square - mean**2, 0)), 5)
    energy = ndimage.median_filter(energy, 5)
    loud = energy >= energy.max() * 10 ** (-range_db / 10)
    spans = start + runs(loud & (spread >= np.median(spread[loud]) / 4)) * _HOP / RATE
    return lasting(bridged(np.minimum(spans, end), 2.5 * _HOP / RATE), _MIN_BURST_SECONDS)
