import csv
import io
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chestlab import InputError, limits
from chestlab.tables import read_table, to_csv

CLEAN = "path,label,subject\nJosé.wav,covid,007\nb.wav,healthy,NA\n"
RECORDS = [
    {"path": "José.wav", "label": "covid", "subject": "007"},
    {"path": "b.wav", "label": "healthy", "subject": "NA"},
]
CELLS = st.text(st.characters(categories=["L", "N", "P", "S"]) | st.sampled_from(" ,;\t\n\"'=-"), max_size=8)


def read(content, required=("path", "label"), **settings):
    Path("table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(Path("table"), required=required, **settings)


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ", "\u00a0,")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n,,\n", ",,\n")),
        CLEAN.replace("path,label,subject", '"Path" , LABEL,Subject '),
        CLEAN.replace("é", "e\u0301"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Coughs; March, ward 3\n\n" + CLEAN,
        CLEAN.replace("b.wav", "\ufeffpath,label,subject\nb.wav"),
        CLEAN + "\x1a",
    ],
)
def test_tables_as_people_save_them(content):
    assert read(content).records == RECORDS


def test_a_workbook_gives_what_its_user_sees():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in (["Coughs"], [], [None, "Path", "Label", "Subject"], [None, "José.wav", "covid", 7.0]):
        sheet.append(row)
    sheet.append([None, "b.wav", "healthy", "NA"])
    sheet["D4"].number_format = "000"
    book.save(file := io.BytesIO())
    table = read(file.getvalue())
    assert table.records == RECORDS
    assert [record.number for record in table.records] == [4, 5]
    with pytest.raises(InputError, match="damaged"):
        read(file.getvalue()[:-200])


def test_a_code_page_is_flagged_as_a_guess_unless_given():
    name = "кашель"
    content = f"path,label\n{name},1\n".encode("cp1251")
    assert read(content).guessed_encoding
    assert read(content, encoding="cp1251").records[0]["path"] == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("paths;label\na;b\n", "no column 'path'.*Did you mean 'paths'"),
        ("path,label,Label\n", "row 1 names the column 'label' twice"),
        ("path,label\n\na,b,c\n", "row 3 has 3 cells"),
        ('path,label\na,b\nc,"d\ne,f\n', "row 3 has a quotation mark"),
        ('path,label\nc,"d\ne,"f"\n', "row 2 has a quotation mark"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), r"old \.xls"),
        (CLEAN.encode() + b"\xff,1\n", "line 4 is not valid utf-8"),
        (b"RIFF\0\0\0\0WAVE", "not a text file"),
    ],
)
def test_a_bad_table_names_the_row_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(("limit", "message"), [("MAX_TABLE_ROWS", "over 1 rows"), ("MAX_TABLE_BYTES", "MB")])
def test_limits(limit, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=message):
        read(CLEAN)


def test_exported_text_is_no_formula_and_numbers_are_untouched():
    frame = pd.DataFrame({"=name": ["=1+1", "@a", "-1", "a\r=b", None], "score": [-0.5, 1, 2, 3, 4]})
    assert list(csv.reader(io.StringIO(to_csv(frame)))) == [
        ["'=name", "score"],
        ["'=1+1", "-0.5"],
        ["'@a", "1.0"],
        ["-1", "2.0"],
        ["a\n=b", "3.0"],
        ["", "4.0"],
    ]


@given(st.lists(CELLS, min_size=1), st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-16"]))
def test_what_the_csv_module_writes_is_read_back(cells, separator, encoding):
    cells = [f"<{cell}>" for cell in pd.Series(cells).str.normalize("NFC")]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(
        [("path", "label"), *((c, c) for c in cells)]
    )
    assert read(text.getvalue().encode(encoding)).records == [{"path": c, "label": c} for c in cells]


@given(st.lists(st.text("=+-@'a1,\"", min_size=1), min_size=1))
def test_exported_text_is_read_back_unchanged(cells):
    content = to_csv(pd.DataFrame({"path": cells, "label": 1}))
    assert [record["path"] for record in read(content).records] == cells


@given(
    st.sampled_from([b"", b"path,label\n", b"PK\x03\x04", b"\xff\xfe"]), st.binary() | CELLS.map(str.encode)
)
def test_any_bytes_give_a_table_or_a_message(start, rest):
    with suppress(InputError):
        assert all({"path", "label"} <= record.keys() for record in read(start + rest).records)
