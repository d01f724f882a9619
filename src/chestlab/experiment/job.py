"""One job of a sweep, whatever it does: its name, and what becomes of the sweep if it fails."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from chestlab.errors import IncompatibleError
from chestlab.experiment.config import Config
from chestlab.experiment.pace import Pace
from chestlab.files import digest
from chestlab.progress import bars_of
from chestlab.tracking import tags
from chestlab.tracking.runs import Run, summarise
from chestlab.tracking.store import STORE_FAILURES

WORST = 0.0  # the objective of a job that gave no figure, which steers a search away from it

# Where and how fast a job runs does not change its result.
_INCIDENTAL = ("output", "jobs", "dask", "watch")


@dataclass(frozen=True, kw_only=True)
class Job(ABC):
    """Runs a config and returns its objective. Only a failing store ends the sweep."""

    sweep: Run
    swept: tuple[str, ...] = ()
    prunes: bool = False
    shares_machine: bool = False
    pace: Pace = field(default_factory=Pace)

    named_by: ClassVar[tuple[str, ...]]

    def __call__(self, config: Config, overrides: list[str], number: int = 0) -> float:
        name, place = self.name(config, overrides), self.pace.place(number)
        print(f"{place}: {name}{self.pace.time_left(number)}", flush=True)
        with bars_of(f"{place}: {name}"):
            return self.contained(name, config)

    @abstractmethod
    def run(self, name: str, config: Config) -> float:
        """Do the work, in a child run."""

    def has_finished(self, config: Config, overrides: list[str]) -> bool:
        """Whether running this config would only repeat a finished run of the sweep."""
        return False

    def contained(self, name: str, config: Config) -> float:
        """`run`, with a job that is skipped or fails reported as such."""
        try:
            return self.run(name, config)
        except IncompatibleError as reason:
            self.pace.pass_over()
            print(f"skipped  {name}: {reason}", flush=True)
            self.sweep.log(tags={tags.SKIPPED + digest(name)[:8]: f"{name}: {reason}"})
        except STORE_FAILURES:
            raise
        except Exception as error:
            print(f"FAILED   {name}: {summarise(error)}", flush=True)
        return WORST

    def name(self, config: Config, overrides: list[str]) -> str:
        """Such as ``hysteresis+tensor+smote+cnn``, then whatever else tells it from its siblings."""
        options = [config[g]["name"] for g in self.named_by if (g, config[g]["name"]) != ("selector", "none")]
        settings = [override.lstrip("+").partition("=") for override in overrides]
        # Runs are told apart by name, so only a search's random draws may be rounded.
        digits = 5 if self.prunes else 15
        others = [
            f"{key}={_short(value, digits)}"
            for key, _, value in settings
            if key in self.swept and key not in self.named_by
        ]
        return " ".join(["+".join(map(str, options)), *others])


def essentials(config: Config) -> Config:
    return {key: value for key, value in config.items() if key not in _INCIDENTAL}


def _short(value: str, digits: int) -> str:
    return f"{float(value):.{digits}g}" if value.replace(".", "", 1).isdigit() and len(value) > 10 else value
