"""openSMILE's sets of functionals."""

import importlib.util
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.errors import AudioError, InputError, require_choice, require_whole
from chestlab.kinds import Kind
from chestlab.representations.audible import audible_samples

# Relative paths are inside the opensmile package.
_CONFIGS = {
    "GeMAPSv01b": Path("gemaps/v01b/GeMAPSv01b.conf"),
    "eGeMAPSv02": Path("egemaps/v02/eGeMAPSv02.conf"),
    "ComParE_2016": Path("compare/ComParE_2016.conf"),
    "IS10": Path("is09-13/IS10_paraling_compat.conf"),
    "emo_large": Path(__file__).resolve().with_name("emo_large.conf"),
}
_SOURCE, _SINK = "extsource", "extsink"


@dataclass(frozen=True, kw_only=True)
class OpenSmile:
    """Statistics of a clip's pitch, loudness, voice quality and spectrum, computed by openSMILE.

    openSMILE's licence restricts commercial use.

    Parameters
    ----------
    feature_set
        ``GeMAPSv01b`` (62 values), ``eGeMAPSv02`` (88), ``IS10`` (1,582), ``ComParE_2016`` (6,373)
        or ``emo_large`` (6,552).
    rate
        Every clip is resampled to this, since several descriptors depend on the sample rate.

    References
    ----------
    Eyben et al. (2010), openSMILE; Eyben et al. (2016), the Geneva minimalistic acoustic parameter set.
    """

    feature_set: str = "GeMAPSv01b"
    rate: int = 16000

    kind: ClassVar[Kind] = "vector"

    def __post_init__(self) -> None:
        require_choice("representation.feature_set", self.feature_set, _CONFIGS)
        require_whole("representation", 8000, rate=self.rate)

    def feature_names(self) -> list[str]:
        with self._engine() as engine:
            count = engine.external_sink_get_num_elements(_SINK)
            return [engine.external_sink_get_element_name(_SINK, index) for index in range(count)]

    def extract(self, clip: Audio) -> np.ndarray:
        samples = audible_samples(clip, self.rate, min_seconds=0.1)
        pcm = np.clip(samples * 32768, -32768, 32767).astype(np.int16)
        rows: list[np.ndarray] = []
        with self._engine() as engine:
            engine.external_sink_set_callback(_SINK, lambda row: rows.append(row.copy()))
            engine.external_audio_source_write_data(_SOURCE, pcm.tobytes())
            engine.external_audio_source_set_eoi(_SOURCE)
            engine.run()
        if not rows:
            raise AudioError("too_short", f"The clip is too short for {self.feature_set}. Record for longer.")
        if not pcm.any() or not np.isfinite(rows[0]).all():
            raise AudioError("silent", f"The clip is too quiet for {self.feature_set}. Record it again.")
        return rows[0]

    @contextmanager
    def _engine(self) -> Iterator[Any]:
        bindings = _bindings()
        configs = Path(bindings.root) / "config"
        options = {
            "source": configs / "shared/standard_external_wave_input.conf.inc",
            "sink": configs / "shared/standard_external_data_output_single.conf.inc",
            "bufferModeRbConf": configs / "shared/BufferModeRb.conf.inc",
            "frameModeFunctionalsConf": configs / "shared/FrameModeFunctionals.conf.inc",
            "sampleRate": self.rate,
        }
        config = str(configs / _CONFIGS[self.feature_set])
        if not f"{configs}{config}".isascii():
            raise InputError(
                f"openSMILE cannot read {config}. Install chestlab under a path of ASCII letters."
            )
        engine = bindings.OpenSMILE()
        try:
            engine.initialize(config, options, loglevel=0)
            yield engine
        finally:
            engine.free()


@cache
def _bindings() -> ModuleType:
    """opensmile's C bindings alone: the package would bring pandas and a dozen others into each worker."""
    package = importlib.util.find_spec("opensmile")
    if package is None or package.origin is None:
        raise InputError("This representation needs openSMILE. Run `pip install opensmile`.")
    spec = importlib.util.spec_from_file_location("smileapi", Path(package.origin).parent / "core/lib.py")
    assert spec is not None and spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
