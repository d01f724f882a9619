"""Asking a second dataset the question that a model learned on the first."""

import copy
from collections.abc import Mapping

from chestlab.datasets.base import Dataset
from chestlab.errors import InputError
from chestlab.tables import column_key
from chestlab.tasks import Classes, Findings, Task


def asking(dataset: Dataset, task: Task, *, unit: str, key: str = "dataset") -> Dataset:
    """The dataset with the task's classes or findings, in the task's order, unless it names others."""
    if dataset.unit != unit:
        raise InputError(f"The model scores each {unit}, and {key}.unit is {dataset.unit}. Set it to {unit}.")
    asked = copy.copy(dataset)
    if task.kind in (Classes.kind, Findings.kind):
        given = _by_name(vars(dataset)[task.kind] or task.names)
        if given.keys() != set(map(column_key, task.names)):
            raise InputError(
                f"The model's {task.kind} are {', '.join(task.names)}, and {key}.{task.kind} names others. "
                f"Use the model's names{', as in {name:[label]}' * (task.kind == Classes.kind)}."
            )
        items = [(name, given[column_key(name)]) for name in task.names]
        vars(asked)[task.kind] = [name if task.kind == Findings.kind else {name: own} for name, own in items]
        asked.positive = asked.negative = None
    elif dataset.classes or dataset.findings:
        raise InputError(f"The model has two classes. Name them with {key}.positive and {key}.negative.")
    elif dataset.positive is None and dataset.negative is None:
        labels = {recording.label.casefold() for recording in dataset.read().recordings}
        asked.positive = task.names[1] if task.names[1].casefold() in labels else None
    return asked


def _by_name(items: object) -> dict[str, object]:
    pairs = (item.items() if isinstance(item, Mapping) else [(item, item)] for item in items)  # type: ignore[attr-defined]
    return {column_key(name): labels for own in pairs for name, labels in own}
