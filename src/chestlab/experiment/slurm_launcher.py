"""Hydra's Slurm launcher, made to keep finished jobs out of the queue. It needs the extra ``slurm``."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

from hydra.core.plugins import Plugins
from hydra_plugins.hydra_submitit_launcher.submitit_launcher import SlurmLauncher

from chestlab.experiment.config import Config, resolved

HasFinished = Callable[[Config, list[str]], bool]

# Hydra builds a launcher from its config, which cannot hold a function.
_has_finished: ContextVar[HasFinished] = ContextVar("has_finished")


class ResumingLauncher(SlurmLauncher):
    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[Any]:
        remaining = [overrides for overrides in job_overrides if not self._finished(list(overrides))]
        return super().launch(remaining, initial_job_idx) if remaining else []

    def _finished(self, overrides: list[str]) -> bool:
        assert self.hydra_context is not None and self.config is not None  # Hydra has called `setup`
        config = self.hydra_context.config_loader.load_sweep_config(self.config, overrides)
        settings = config.hydra
        return _has_finished.get()(resolved(config, settings.runtime.choices), list(settings.overrides.task))


def register_launcher(has_finished: HasFinished) -> str:
    """Make the launcher known to Hydra, and return its ``_target_``."""
    _has_finished.set(has_finished)
    Plugins.instance().register(ResumingLauncher)
    return f"{__name__}.{ResumingLauncher.__name__}"
