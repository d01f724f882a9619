from pathlib import Path

import pytest

from chestlab.errors import InputError
from chestlab.reporting.report.statements import QUESTIONS, Statements


def read(text, encoding="utf-8"):
    Path("study.yaml").write_text(text, encoding)
    return Statements.read(Path("study.yaml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_answers_stay_as_typed(encoding):
    text = "Reference standard: échographie\nconflicts: no\nethics: 0123\nfunding: [A, B]\nconsent: # to do\n"
    statements = read(text, encoding)
    assert statements.given == {
        "reference_standard": "échographie",
        "ethics": "0123",
        "funding": "A; B",
        "conflicts": "no",
    }
    assert statements.missing.keys() == QUESTIONS.keys() - statements.given.keys()


@pytest.mark.parametrize("text", ["", "# nothing yet\n", "---\n"])
def test_an_empty_file_answers_nothing(text):
    assert read(text).missing == QUESTIONS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("setting: a\nethic: b", "line 2 has the unknown key 'ethic'. Did you mean 'ethics'"),
        ("setting: a\nsetting: b", "line 2 repeats the key 'setting'"),
        ("ethics:\n  board: a", "ethics must be text"),
        ("dates: a\nethics: board: a", "line 2 is not YAML"),
        ("- a\n- b", "must have a key on each line"),
        ("[a]: b", "unknown key"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=rf"study\.yaml.*{message}"):
        read(text)
