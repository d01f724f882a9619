"""Composing configs with Hydra, and launching jobs through it."""

import math
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import hydra
from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override
from hydra.core.plugins import Plugins
from hydra.errors import HydraException, MissingConfigException
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException
from yaml import YAMLError

from chestlab import workspace
from chestlab.components import TARGET, allow_workspace_imports
from chestlab.errors import InputError, suggest
from chestlab.experiment.members import with_members
from chestlab.experiment.overrides import count_of, implied_by, parse_overrides, values_of
from chestlab.experiment.settings import is_setting, unknown_setting
from chestlab.groups import GROUPS

Config = dict[str, Any]

_LAUNCHER_EXTRAS = {"joblib": "joblib", "submitit_slurm": "slurm", "submitit_local": "slurm"}


@dataclass(frozen=True)
class Plan:
    """What a command will run, checked before anything starts."""

    overrides: Sequence[str]
    multirun: bool
    first: Config  # the first job's config
    swept: Sequence[str]  # the keys that differ between jobs
    hydra: Config  # the settings of its sweeper and launcher
    command: str
    jobs: int = 1  # in its grid; a search's sweeper has its own number

    @property
    def runs_here(self) -> bool:
        """Whether the jobs run in this process, one after another."""
        return not self.multirun or self.hydra["launcher"]["_target_"].endswith(".BasicLauncher")

    @property
    def shares_machine(self) -> bool:
        """Whether the launcher runs several jobs on this machine at once."""
        return self.multirun and "joblib" in self.hydra["launcher"]["_target_"]


class PackagedConfigs(SearchPathPlugin):
    """Puts the packaged configs behind the workspace's own."""

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for folder in workspace.conf_folders()[1:]:
            search_path.append("chestlab", f"file://{folder}")


def compose(overrides: Sequence[str]) -> Config:
    """The resolved config of one run."""
    return plan(overrides, multirun=False).first


def plan(overrides: Sequence[str], *, multirun: bool, command: str = "train") -> Plan:
    with _hydra_session(), hydra.initialize_config_dir(str(workspace.conf_folders()[0]), "chestlab"):
        typed = parse_overrides(overrides)
        given, config = _completed([*typed, *implied_by(typed)])
        settings = config.hydra
        preset = parse_overrides([f"{key}={value}" for key, value in (settings.sweeper.params or {}).items()])
        merged = list({override.get_key_element(): override for override in [*preset, *given]}.values())
        swept = [
            override.get_key_element().lstrip("+") for override in merged if override.is_sweep_override()
        ]
        multirun = multirun or (settings.mode is not None and settings.mode.name == "MULTIRUN")
        if swept and not multirun:
            raise InputError(f"{swept[0]} has several values. Add -m to run them all; quote a list as [a,b].")
        if merged != given:
            config = _compose(merged)
        engine = {name: OmegaConf.to_container(config.hydra[name]) for name in ("sweeper", "launcher")}
        lines = [str(override.input_line) for override in given]
        words = [
            "chestlab",
            command,
            *(["-m"] if multirun else []),
            *(str(override.input_line) for override in typed),
        ]
        first, jobs = resolved(config, config.hydra.runtime.choices), math.prod(map(count_of, merged))
        return Plan(lines, multirun, first, swept, engine, shlex.join(words), jobs)


def plan_of_params(path: Path) -> Plan:
    """The single run that an already composed config describes."""
    if not path.exists():
        raise InputError(f"There is no {path} here. Run this in a workspace; `chestlab init DIR` makes one.")
    with _hydra_session():
        config = resolved(OmegaConf.load(path), {})  # type: ignore[arg-type]
    engine = {"sweeper": {"_target_": ""}, "launcher": {"_target_": ""}}
    return Plan([], False, config, [], engine, "dvc repro")


def launch(job: Callable[[Config, list[str], int], float], plan: Plan, extra: Sequence[str] = ()) -> None:
    """Have Hydra's sweeper and launcher call ``job(config, overrides, number)`` for each job, from 0."""

    multirun = plan.multirun

    def task(config: DictConfig) -> float:
        allow_workspace_imports()
        settings = HydraConfig.get()
        number = int(settings.job.num) if multirun else 0
        return job(resolved(config, settings.runtime.choices), list(settings.overrides.task), number)

    arguments = ["chestlab", *(["--multirun"] if plan.multirun else []), *plan.overrides, *extra]
    with _hydra_session(), _command_line(arguments):
        try:
            hydra.main(str(workspace.conf_folders()[0]), "config")(task)()
        except RuntimeError as error:  # how joblib and submitit say that a job was lost or never started
            raise InputError(
                f"The launcher failed: {error}\nRun the command again: finished runs are kept."
            ) from error


def setting(config: Config, key: str, kind: Any) -> Any:
    """A number from the config, refused by name if it is of another type."""
    value: Any = config
    for part in key.split("."):
        value = value[part]
    if isinstance(value, bool) or not isinstance(value, kind | int):
        raise InputError(f"{key} is {value!r}; set it to a {'whole ' if kind is int else ''}number.")
    return value


def as_yaml(config: Config) -> str:
    return OmegaConf.to_yaml(config)


def _completed(given: Sequence[Override]) -> tuple[list[Override], DictConfig]:
    """The overrides as Hydra needs them, and their config.

    An option's file may be from before one of its class's settings, so such a setting needs no ``+``.
    """
    try:
        return list(given), _compose(given)
    except HydraException as error:
        unknown = re.match(r"Could not override '([^']+)'", str(error))
        if not unknown or not (
            named := [
                override
                for override in given
                if override.key_or_group == unknown[1] and not override.is_force_add()
            ]
        ):
            raise
        config: Config = OmegaConf.to_container(
            _completed([override for override in given if override not in named])[1]
        )  # type: ignore[assignment]
        if not is_setting(unknown[1], config):
            raise unknown_setting(named[0], config) from error
    return _completed(
        [
            parse_overrides([f"++{override.input_line}"])[0] if override in named else override
            for override in given
        ]
    )


def _compose(overrides: Sequence[Override]) -> DictConfig:
    """The config with each sweep at its first value."""
    firsts = [
        f"{override.get_key_element()}={values_of(override)[0]}"
        if override.is_sweep_override()
        else str(override.input_line)
        for override in overrides
    ]
    return hydra.compose("config", firsts, return_hydra_config=True)


def resolved(config: DictConfig, choices: Any) -> Config:
    """Plain data without Hydra's own settings, in which each group has the name of its chosen option."""
    own = OmegaConf.masked_copy(config, [key for key in config if key != "hydra"])  # type: ignore[misc]
    plain: Config = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)  # type: ignore[assignment]
    for group in GROUPS:
        if isinstance(plain.get(group), dict):
            plain[group].setdefault(
                "name", choices.get(group) or plain[group].get(TARGET, "").rpartition(".")[2]
            )
    return with_members(plain)


@contextmanager
def _command_line(arguments: list[str]) -> Iterator[None]:
    """hydra.main reads its arguments from sys.argv, and ends the process on an error unless told not to."""
    argv, full_error = sys.argv, os.environ.get("HYDRA_FULL_ERROR")
    sys.argv, os.environ["HYDRA_FULL_ERROR"] = arguments, "1"
    try:
        yield
    finally:
        sys.argv = argv
        if full_error is None:
            del os.environ["HYDRA_FULL_ERROR"]
        else:
            os.environ["HYDRA_FULL_ERROR"] = full_error


@contextmanager
def _hydra_session() -> Iterator[None]:
    """Find the configs, and turn Hydra's errors into ours."""
    Plugins.instance().register(PackagedConfigs)
    allow_workspace_imports()
    try:
        yield
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} has no value. Set it with {error.full_key}=VALUE.") from error
    except MissingConfigException as error:
        group, _, option = (error.missing_cfg_file or "").rpartition("/")
        if extra := _LAUNCHER_EXTRAS.get(option):
            raise InputError(
                f"{group}={option} needs an extra: in chestlab's folder, pip install '.[{extra}]'."
            ) from error
        advice = suggest(option, error.options) if error.options else str(error).splitlines()[0]
        raise InputError(f"{group or 'The config'} has no option '{option}'. {advice}") from error
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        subject = f"The override '{error.override}'" if hasattr(error, "override") else "The config"
        cause = f" ({error.__cause__})" if error.__cause__ else ""
        raise InputError(f"{subject} cannot be used: {error}{cause}") from error
