"""What a screener is asked: two classes, one of several, or several findings at once."""

from chestlab.tasks.base import UNKNOWN, Answers, Question, Task
from chestlab.tasks.classes import Classes
from chestlab.tasks.findings import Findings
from chestlab.tasks.two_classes import TwoClasses

TASKS: dict[str, type[Task]] = {task.kind: task for task in (TwoClasses, Classes, Findings)}

__all__ = ["TASKS", "UNKNOWN", "Answers", "Classes", "Findings", "Question", "Task", "TwoClasses"]
