"""What a screener is asked: two classes, one of several, or several findings at once."""

from dataclasses import replace

from chestlab.metrics.challenges import CHALLENGES
from chestlab.tasks.base import UNKNOWN, Answers, Question, Task
from chestlab.tasks.classes import Classes
from chestlab.tasks.findings import Findings
from chestlab.tasks.two_classes import TwoClasses

TASKS: dict[str, type[Task]] = {task.kind: task for task in (TwoClasses, Classes, Findings)}


def in_challenge(task: Task, challenge: str | None) -> Task:
    """The task with that challenge's score among its metrics, if it is one that the challenge poses."""
    if challenge and isinstance(task, Classes) and CHALLENGES[challenge].poses(task.names):
        return replace(task, challenge=challenge)
    return task


__all__ = [
    "TASKS",
    "UNKNOWN",
    "Answers",
    "Classes",
    "Findings",
    "Question",
    "Task",
    "TwoClasses",
    "in_challenge",
]
