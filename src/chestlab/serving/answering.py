"""From an upload to the answer about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chestlab.audio import Audio, read_audio
from chestlab.errors import AudioError
from chestlab.explaining.explain import explain
from chestlab.screener.screener import Screener
from chestlab.serving.settings import Settings
from chestlab.serving.uploads import File, Upload

_OVER_A_LIMIT = ("too_large", "too_long")


@dataclass(frozen=True)
class Answering:
    screener: Screener
    settings: Settings

    def predict(self, upload: Upload) -> dict[str, Any]:
        try:
            prediction = self.screener.predict_case(self._sounds(upload), self._covariates(upload))
        except AudioError as error:
            prediction = self.screener.refusal(error)
        return {"file": ", ".join(file.name for file in upload.files), **prediction.as_json()}

    def explain(self, upload: Upload) -> dict[str, Any]:
        (file,) = upload.files
        try:
            explanation = explain(self.screener, self.decode(file), self._covariates(upload))
        except AudioError as error:
            return {"file": file.name, **self.screener.refusal(error).as_json(), "explanation": None}
        return {"file": file.name, **explanation.prediction.as_json(), "explanation": explanation.as_json()}

    def decode(self, file: File) -> Audio:
        return read_audio(file.content, max_seconds=self.settings.max_seconds)

    def _sounds(self, upload: Upload) -> Iterator[Audio | bytes]:
        """One at a time. A file over a limit refuses its case; the screener leaves out any other bad one."""
        for file in upload.files:
            try:
                yield self.decode(file)
            except AudioError as error:
                if error.status in _OVER_A_LIMIT:
                    raise
                yield file.content

    def _covariates(self, upload: Upload) -> dict[str, str]:
        # A model of the sound alone passes over other fields, which a client's form may have for itself.
        return {**self.settings.covariates, **upload.covariates()} if self.screener.covariates else {}
