from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from chestlab import InputError
from chestlab.datasets import Manifest, Table
from tests.datasets.own_files import column, touch


def test_a_frame_lists_what_its_file_lists():
    touch("audio/a.wav", "audio/b.wav")
    Path("m.csv").write_text("File,label,subject,site\naudio/a.wav,Covid,p1,north\naudio/b,covid.,p2,\n")
    settings = {"columns": {"path": "File"}}
    assert Table(pd.read_csv("m.csv"), **settings).read() == Manifest(path="m.csv", **settings).read()


def test_cells_of_any_type_become_text(workspace):
    touch("a.wav", "b.wav")
    frame = pd.DataFrame(
        {
            "path": [Path("a.wav"), workspace / "b.wav"],
            "label": [True, False],
            "subject": [11.0, 12.0],
            "site": pd.Categorical(["north", None]),
            "age": [54, np.nan],
            "weight": np.array([70.1, 80], dtype="float32"),
            "fever": pd.array([pd.NA, True], dtype="boolean"),
            7: [None, 2**62 + 1],
        }
    ).set_index("subject")
    frame[7] = pd.array([None, 2**62 + 1], dtype="Int64")
    listed = Table(frame, positive=True).read()
    assert column(listed, "path") == [workspace / "a.wav", workspace / "b.wav"]
    assert column(listed, "label") == ["True", "False"]
    assert column(listed, "subject") == ["11", "12"]
    assert column(listed, "metadata") == [
        {"site": "north", "age": "54", "weight": "70.1", "fever": "", "7": ""},
        {"site": "", "age": "", "weight": "80", "fever": "True", "7": "4611686018427387905"},
    ]


def test_a_frame_takes_a_template_and_other_frames():
    touch("audio/11_AV.wav", "audio/11_MV.wav", "audio/12_AV.wav")
    ages = pd.DataFrame({"id": [12, 11], "age": [40, 50]})
    frame = pd.DataFrame({"id": [11, 12], "AS": [1, np.nan]})
    listed = Table(frame, root=Path("audio"), files="{id}_*.wav", join=ages, findings=["AS"]).read()
    assert column(listed, "subject") == ["11", "11", "12"]
    assert column(listed, "label") == [""] * 3
    assert column(listed, "metadata")[1:] == [{"as": "1", "age": "50"}, {"as": "", "age": "40"}]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        ("m.csv", "Expected a pandas DataFrame"),
        (pd.DataFrame(), "no columns"),
        (pd.DataFrame({"path": [], "label": []}), "no rows"),
        (
            pd.DataFrame({"path": ["a.wav"] * 2, "label": [1, None]}),
            "row 1 has nothing in the column 'label'",
        ),
    ],
)
def test_a_bad_frame_is_refused(frame, message):
    touch("a.wav")
    with pytest.raises(InputError, match=message):
        Table(frame).read()
