"""Who a user's recording belongs to, when people typed the names or gave none."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from chestlab.notes import NO_SUBJECT_IDS, Note

NO_SUBJECTS = Note(
    NO_SUBJECT_IDS,
    "There are no subject ids, so each file counts as its own subject. "
    "If anyone gave several recordings, the figures are too high.",
)
_LIKE_A_SUBJECT = re.compile(
    r"(subject|patient|participant|person|speaker|user|child|volunteer|subj|pat)s?_?(id|no\.?|num|number|code|#)?"
    r"|p?id"
)


def names_a_subject(column: str) -> bool:
    """Whether a column is called what people call the one with the person's id."""
    return bool(_LIKE_A_SUBJECT.fullmatch(column))


def one_spelling(values: Sequence[str]) -> list[str]:
    """Give values that differ only in letter case or spacing their commonest spelling."""
    chosen: dict[str, str] = {}
    spelling = {
        value: chosen.setdefault(" ".join(value.casefold().split()), value)
        for value, _ in Counter(values).most_common()
    }
    return [spelling[value] for value in values]


def tidy_labels(values: Sequence[str]) -> list[str]:
    """As `one_spelling`, less a closing full stop; and ``1.0``, as numbers are often exported, is ``1``."""
    plain = (unicodedata.normalize("NFKC", value).removesuffix(".") or value for value in values)
    return one_spelling([re.sub(r"^(-?\d+)[.,]0+$", r"\1", value) for value in plain])


def tidy_metadata(values: Sequence[str]) -> list[str]:
    """As `one_spelling`; and ``51,5`` is a number. ``1,234`` could be either of two, and stays text."""
    return one_spelling([re.sub(r"^(-?\d+),(\d\d?)$", r"\1.\2", value) for value in values])


def own_subjects(paths: Sequence[Path], base: Path) -> list[str]:
    """A subject for each file: its stem, or its path where different files share a stem."""
    stems = Counter(path.stem for path in set(paths))
    names = (
        path.stem if stems[path.stem] == 1 else path.as_posix().removeprefix(f"{base.as_posix()}/")
        for path in paths
    )
    return [unicodedata.normalize("NFC", name) for name in names]


def distinct_cases(subjects: Sequence[str], cases: Sequence[str]) -> list[str]:
    """Visits may be numbered within each subject; then a case is named ``subject/visit``."""
    owners = defaultdict(set)
    for subject, case in zip(subjects, cases, strict=True):
        owners[case or subject].add(subject)
    shared = any(len(people) > 1 for people in owners.values())
    return [
        f"{subject}/{case}" if shared and case else case or subject
        for subject, case in zip(subjects, cases, strict=True)
    ]
