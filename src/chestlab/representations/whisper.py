"""Statistics of a frozen Whisper encoder's layers."""

from dataclasses import dataclass

from chestlab.errors import InputError
from chestlab.neural.pretrained.checkpoint import Checkpoint, find_checkpoint
from chestlab.representations.encoder import Encoder

_WANTED = "a Whisper checkpoint"


@dataclass(frozen=True, kw_only=True)
class Whisper(Encoder):
    """An `Encoder` for Whisper alone, which needs no transformers.

    A clip is encoded at its own length, and not padded to 30 s.

    References
    ----------
    Radford et al. (2022), Robust speech recognition via large-scale weak supervision.
    """

    model: str = "openai/whisper-tiny"

    def _files(self) -> Checkpoint:
        found = find_checkpoint(
            self.model, self.revision, key="representation.model", wanted=_WANTED, extra="whisper"
        )
        if found.architecture.family != "whisper":
            raise InputError(f"{found.setting} is not {_WANTED}. Use representation=encoder for it.")
        return found
