"""Trying proposed settings, and showing them as the user would type them."""

import os
import re
import shlex
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from chestlab.datasets.base import Listing
from chestlab.datasets.layout import some
from chestlab.datasets.sheets.settings import ROLES, SheetDataset
from chestlab.errors import InputError
from chestlab.tables import MissingColumnError

Sheet = TypeVar("Sheet", bound=SheetDataset)


class UnreadSheetError(InputError):
    """A sheet that is not understood, with the settings that read it."""

    def __init__(self, problem: str, overrides: list[str]) -> None:
        super().__init__(problem, overrides)
        self.problem, self.overrides = problem, overrides

    def __str__(self) -> str:
        return f"{self.problem} {shlex.join(self.overrides)}"


def advising(
    dataset: Sheet,
    read: Callable[[Sheet], Listing],
    propose: Callable[[Sheet], Sheet],
    *,
    as_arguments: bool = False,
) -> Listing:
    """Read the dataset; or refuse it, with the proposed settings if those do read it."""
    try:
        return read(dataset)
    except InputError as error:
        try:
            proposal = propose(dataset)
            listing = read(proposal)
        except InputError:
            raise error from error.__cause__  # the user's own fault is the one to report
        changes = {key: new for key, new in vars(proposal).items() if new is not vars(dataset)[key]}
        problem = f"{_cause(error, dataset, changes)} {_outcome(listing)}"
        if as_arguments:
            arguments = (f"{key}={new!r}" for key, new in changes.items() if new != vars(dataset)[key])
            raise InputError(f"{problem} {', '.join(arguments)}") from error
        raise UnreadSheetError(problem, _overrides(dataset, changes)) from error


def with_columns(dataset: Sheet, **names: Any) -> Sheet:
    return replace(dataset, columns={**(dataset.columns or {}), **names})


def _cause(error: InputError, dataset: SheetDataset, changes: Mapping[str, Any]) -> str:
    if not isinstance(error, MissingColumnError):
        return str(error)
    if changes.get("header") and not vars(dataset)["header"]:
        return f"{vars(dataset)['path']} has no header."
    return error.problem


def _outcome(listing: Listing) -> str:
    """Enough for the user to see whether the proposal is what they meant."""
    recordings = listing.recordings
    labels = Counter(recording.label for recording in recordings if recording.label)
    counts = some([f"{count:,} '{label}'" for label, count in labels.most_common()])
    subjects = {recording.subject for recording in recordings}
    missing = sum(not os.path.isfile(recording.path) for recording in recordings)  # noqa: PTH113
    details = [f"{missing:,} not on disk"] * bool(missing) + [counts] * bool(labels)
    return (
        f"To read it as {len(recordings):,} recording(s) of {len(subjects):,} "
        f"subject(s){' (' + '; '.join(details) + ')' if details else ''}, add:"
    )


def _overrides(dataset: SheetDataset, changes: dict[str, Any]) -> list[str]:
    old = vars(dataset) | {
        f"columns.{role}": name for role, name in (ROLES | dict(dataset.columns or {})).items()
    }
    new = {f"columns.{role}": name for role, name in changes.pop("columns", {}).items()}
    return [f"dataset.{key}={_setting(value)}" for key, value in (new | changes).items() if value != old[key]]


def _setting(value: Any) -> str:
    """A template needs no quotes of Hydra's, unless it could be taken for a mapping or a sweep."""
    is_template = isinstance(value, str) and "{" in value and re.fullmatch(r"[\w/.*?{}-]+", value)
    return value if is_template else _value(value)


def _value(value: Any) -> str:
    """In the grammar of Hydra's overrides."""
    if value is None:
        return "null"
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}:{_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_value, value))}]"
    text = str(value)
    is_word = re.fullmatch(r"[A-Za-z/][\w/.*-]*|\.\.?(/[\w/.-]*)?", text, re.ASCII)
    if is_word and text.lower() not in ("null", "true", "false", "nan", "inf"):
        return text
    return '"' + text.replace('"', r"\"").replace("${", r"\${") + '"'
