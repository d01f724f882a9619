"""What TRIPOD+AI and STARD-AI ask for that only the researcher knows, read from study.yaml."""

from dataclasses import dataclass, field
from pathlib import Path

import yaml

from chestlab.errors import InputError, suggest
from chestlab.tables import column_key
from chestlab.tables.text import read_text

QUESTIONS = {
    "objective": "What the study set out to learn",
    "intended_use": "Who would be screened, by whom, and what a result would lead to",
    "design": "Prospective or retrospective, and a consecutive, random or convenience series",
    "setting": "The kind of care, and the number and places of the centres",
    "dates": "When recruitment began and ended",
    "eligibility": "Who was included and excluded, and how many were approached",
    "recording": "The devices, the operators and the protocol",
    "reference_standard": "How the truth was established, by whom, and how long from the recording",
    "blinding": "What those who recorded, and those who established the truth, knew",
    "sample_size": "How the size of the study was decided",
    "adverse_events": "Any harm from recording or from the reference standard",
    "ethics": "The committee that approved it, and the approval's number",
    "consent": "How participants consented, or why that was waived",
    "registration": "The registry and number, and where the protocol is",
    "patient_involvement": "How patients and the public took part in the research",
    "funding": "Who paid, and their role",
    "conflicts": "The authors' conflicts of interest",
    "availability": "Where the data, the code and the model can be had",
    "limitations": "Sources of bias, and where the result may not hold",
}
SITE_COLUMN = "site_column"
_NULL = "tag:yaml.org,2002:null"


@dataclass(frozen=True)
class Statements:
    given: dict[str, str] = field(default_factory=dict)
    site_column: str | None = None

    @property
    def missing(self) -> dict[str, str]:
        return {key: question for key, question in QUESTIONS.items() if key not in self.given}

    @classmethod
    def read(cls, path: Path) -> "Statements":
        """Every answer is kept as it was typed: ``no`` is no boolean, and ``0123`` no number."""
        answers: dict[str, str] = {}
        for name, answer in _entries(path):
            key, place = column_key(name.value), f"{path}, line {name.start_mark.line + 1}"
            if key not in (keys := [*QUESTIONS, SITE_COLUMN]):
                raise InputError(f"{place} has the unknown key '{name.value}'. {suggest(key, keys)}")
            if key in answers:
                raise InputError(f"{place} repeats the key '{key}'. Keep one.")
            parts = answer.value if isinstance(answer, yaml.SequenceNode) else [answer]
            if not all(isinstance(part, yaml.ScalarNode) for part in parts):
                raise InputError(
                    f"{place}: {key} must be text or a list of texts. Put text with a colon in quotes."
                )
            answers[key] = "; ".join(part.value.strip() for part in parts if part.tag != _NULL)
        return cls(
            {key: answers[key] for key in QUESTIONS if answers.get(key)}, answers.get(SITE_COLUMN) or None
        )


def _entries(path: Path) -> list[tuple[yaml.Node, yaml.Node]]:
    try:
        document = yaml.compose(read_text(path).content, yaml.SafeLoader)
    except yaml.YAMLError as error:
        marked = isinstance(error, yaml.MarkedYAMLError) and error.problem_mark
        line, problem = (f", line {marked.line + 1}", vars(error)["problem"]) if marked else ("", error)
        raise InputError(f"{path}{line} is not YAML: {problem}. Put text with a colon in quotes.") from error
    if document is None or document.tag == _NULL:
        return []
    if not isinstance(document, yaml.MappingNode):
        raise InputError(f"{path} must have a key on each line, such as 'setting: two rural clinics'.")
    return list(document.value)
