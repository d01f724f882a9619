import shlex
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from chestlab import InputError
from chestlab.components import build
from chestlab.datasets import Circor, Table
from chestlab.experiment.config import compose
from tests.datasets.own_files import column, listing, touch
from tests.support import shell


def read(*overrides):
    return build(compose(["dataset=manifest", *overrides])["dataset"], key="dataset").read()


def advice(*overrides):
    with pytest.raises(InputError, match=", add: ") as refusal:
        read(*overrides)
    return str(refusal.value).rpartition(", add: ")[2]


def as_advised(*overrides):
    return read(*overrides, *shlex.split(advice(*overrides)))


def rows(listed):
    """As in the cases below: each recording's stem, label and subject."""
    return " ".join(sorted(f"{found.path.stem}:{found.label}:{found.subject}" for found in listed.recordings))


def write(sheet, name="m.csv"):
    touch(name)
    Path(name).write_text(sheet.replace(" / ", "\n"))


# The sheet, with / between rows; the files beside it; and what it lists.
STUDIES = {
    "wide": (
        "subject,label,rec_1,rec_2 / p1,1,a1,a2 / p2,0,b1,b2",
        "a1.wav a2.wav b1.wav b2.wav",
        "a1:1:p1 a2:1:p1 b1:0:p2 b2:0:p2",
    ),
    "wide by site": (
        "Patient No;Diagnosis;Aortic (AV);Mitral / 1;AS;x1.wav; / 2;N;x2.wav;x3.wav",
        "train/x1.wav train/x2.wav train/x3.wav",
        "x1:AS:1 x2:N:2 x3:N:2",
    ),
    "wide, no header": (
        "p1,1,a1,a2 / p2,0,b1 / p3,0,c1",
        "a1.wav a2.wav b1.wav c1.wav",
        "a1:1:p1 a2:1:p1 b1:0:p2 c1:0:p3",
    ),
    "wide, in Spanish": (
        "Paciente;Diagnóstico;Grabación 1;Grabación 2 / p1;sí;a1;a2 / p2;no;b1;",
        "a1.wav a2.wav b1.wav",
        "a1:sí:p1 a2:sí:p1 b1:no:p2",
    ),
    "names for ids": (
        "Name,Age,Pneumonia / Ann,3,yes / Bob,4,no",
        "Ann-1.wav Ann-2.wav Bob.wav",
        "Ann-1:yes:Ann Ann-2:yes:Ann Bob:no:Bob",
    ),
    "row for each patient": (
        "id,label / 11,1 / 12,0",
        "11_AV.wav 11_MV.wav 12_AV.wav",
        "11_AV:1:11 11_MV:1:11 12_AV:0:12",
    ),
    "ids inside ids": (
        "id,age,result / 1,2,ill / 12,1,well",
        "audio/pt1-1.wav audio/pt1-2.mp3 audio/pt12-1.wav",
        "pt1-1:ill:1 pt1-2:ill:1 pt12-1:well:12",
    ),
    "lost zeros": (
        "patient,class / 7,ill / 12,well",
        "P007_a.wav P007_b.wav P012_a.wav",
        "P007_a:ill:7 P007_b:ill:7 P012_a:well:12",
    ),
    "folder for each patient": (
        "id,covid_status / xK,positive / yL,healthy",
        "0413/xK/cough.wav 0413/xK/breath.wav 0502/yL/cough.wav",
        "breath:positive:xK cough:healthy:yL cough:positive:xK",
    ),
    "row for each visit": (
        "patient,visit,label / A,1,ill / A,2,well / B,1,well",
        "A_v1_x.wav A_v1_y.wav A_v2_x.wav B_v1_x.wav",
        "A_v1_x:ill:A A_v1_y:ill:A A_v2_x:well:A B_v1_x:well:B",
    ),
    "no header": ("r1,-1 / r2,1 / r3,-1", "r1.wav r2.wav r3.wav", "r1:-1:r1 r2:1:r2 r3:-1:r3"),
    "no header, no digits": ("ill,ann / well,bob", "ann.wav bob.wav", "ann:ill:ann bob:well:bob"),
    "no header, first file absent": ("r1 -1 / r2 1 / r3 -1", "r2.wav r3.wav", "r1:-1:r1 r2:1:r2 r3:-1:r3"),
    "no header, names of many shapes": (
        "101_1b1_Al_Meditron,test / 102_2b3_Tc_AKG,test / 103_1p1_Pr_Litt,train",
        "102_2b3_Tc_AKG.wav 103_1p1_Pr_Litt.wav",
        "101_1b1_Al_Meditron:test:101_1b1_Al_Meditron 102_2b3_Tc_AKG:test:102_2b3_Tc_AKG "
        "103_1p1_Pr_Litt:train:103_1p1_Pr_Litt",
    ),
    "numbered columns, no header words": (
        "rec_1,rec_2,ill / ab_1,ab_2,1 / cd_1,cd_2,0",
        "ab_1.wav ab_2.wav cd_1.wav cd_2.wav",
        "ab_1:1:ab_1 ab_2:1:ab_1 cd_1:0:cd_1 cd_2:0:cd_1",
    ),
    "no header, patients": (
        "101\tURTI / 102\tHealthy",
        "db/101_1b1_Al.wav db/101_1b1_Pr.wav db/102_1b1_Ar.wav",
        "101_1b1_Al:URTI:101 101_1b1_Pr:URTI:101 102_1b1_Ar:Healthy:102",
    ),
    "names repeat across classes": (
        "file,label / 1.wav,covid / 2.wav,healthy",
        "covid/1.wav healthy/1.wav healthy/2.wav",
        "1:covid:covid/1.wav 2:healthy:healthy/2.wav",
    ),
    "a title, and gaps in the labels": (
        "Coughs, March / uuid,sex,age,status / u1,f,3,COVID / u2,m,4, / u3,f,5,healthy",
        "u1.ogg u2.webm u3.wav u3_denoised.wav",
        "u1:COVID:u1 u3:healthy:u3",
    ),
    "several files in a cell": (
        "Child's files,Pneumonia? / a.wav; b.wav,yes / c.wav,no",
        "a.wav b.wav c.wav",
        "a:yes:a b:yes:a c:no:c",
    ),
}


@pytest.mark.parametrize(("sheet", "files", "expected"), STUDIES.values(), ids=STUDIES)
def test_the_advice_reads_the_sheet(sheet, files, expected):
    write(sheet, "study/m.csv")
    touch(*(f"study/{name}" for name in files.split()))
    assert rows(as_advised("dataset.path=study/m.csv")) == expected


@pytest.mark.skipif(not shutil.which("bash"), reason="needs a shell")
def test_the_advice_survives_a_shell():
    write("Child's $id,Class (1=ill 0=well) / 11,1 / 12,0")
    touch("my audio, 2024/11_a.wav", "my audio, 2024/11_b.wav", "my audio, 2024/12_a.wav")
    pasted = shell("bash", "-c", f"printf '%s\\n' {advice('dataset.path=m.csv')}").splitlines()
    assert rows(read("dataset.path=m.csv", *pasted)) == "11_a:1:11 11_b:1:11 12_a:0:12"


@pytest.mark.parametrize(
    "mistake",
    [
        ["dataset.columns.path=r1", "dataset.columns.label=-1"],
        ["dataset.header=[label,path]"],
        ["dataset.header=[path]"],
        ["dataset.root=elsewhere"],
    ],
)
def test_wrong_settings_lose_no_row_and_are_mended(mistake):
    write("r1,-1 / r2,1 / r3,-1")
    touch("r1.wav", "r2.wav", "r3.wav")
    assert rows(as_advised("dataset.path=m.csv", *mistake)) == "r1:-1:r1 r2:1:r2 r3:-1:r3"


def test_audio_beside_the_sheets_folder_gives_a_root():
    write("filename,category / a.wav,cough / b.wav,sneeze", "study/meta/m.csv")
    touch("study/audio/a.wav", "study/audio/b.wav")
    assert "dataset.root=study/audio" in advice("dataset.path=study/meta/m.csv")


def test_the_class_that_the_user_named_tells_the_label():
    write("path,status,pcr / a.wav,done,covid / b.wav,due,clear")
    touch("a.wav", "b.wav")
    assert advice("dataset.path=m.csv", "dataset.positive=covid") == "dataset.columns.label=pcr"


def test_several_yes_or_no_columns_are_findings():
    write("patient_id,AS,MR,recording_1,recording_2 / p1,1,0,a1,a2 / p2,0,1,b1,b2")
    touch("train/a1.wav", "train/a2.wav", "train/b1.wav", "train/b2.wav")
    assert "'dataset.findings=[AS,MR]'" in advice("dataset.path=m.csv")


@pytest.mark.parametrize(
    "other", ["subject,dx / p1,ill / p2,well", "Code,dx / P1,ill / P2,well", "p1,ill / p2,well"]
)
@pytest.mark.parametrize("given", [[], ["dataset.join=[other.csv]"]])
def test_diagnoses_are_found_in_a_sheet_nearby(other, given):
    write("path,subject,sex / a.wav,p1,f / b.wav,p2,m")
    write(other, "other.csv")
    touch("a.wav", "b.wav")
    assert rows(as_advised("dataset.path=m.csv", *given)) == "a:ill:p1 b:well:p2"


def test_diagnoses_are_found_in_another_worksheet():
    book = openpyxl.Workbook()
    for row in (["path", "subject"], ["a.wav", 1], ["b.wav", 2]):
        book.active.append(row)
    sheet = book.create_sheet("Lab results")
    for row in (["subject", "label"], [2, "well"], [1, "ill"]):
        sheet.append(row)
    book.save("m.xlsx")
    touch("a.wav", "b.wav")
    assert rows(as_advised("dataset.path=m.xlsx")) == "a:ill:1 b:well:2"


def test_nothing_is_advised_that_does_not_read_the_sheet():
    touch("a.wav")
    with pytest.raises(InputError, match="no column 'path'") as refusal:
        listing("name,colour\nchair,red\ndesk,blue\n")
    assert ", add: " not in str(refusal.value)


def test_a_frame_is_advised_in_python():
    touch("a.wav", "b.wav")
    with pytest.raises(InputError, match=r"add: columns=\{'path': 'file', 'label': 'result'\}$"):
        Table(pd.DataFrame({"file": ["a", "b"], "result": [1, 0]})).read()


def test_circor_as_a_plain_manifest_equals_its_own_loader(corpora):
    def people(listed):
        return {
            found.path.name: (found.label.lower(), found.subject, found.case) for found in listed.recordings
        }

    assert people(as_advised(f"dataset.path={corpora}/circor/training_data.csv")) == people(Circor().read())


def test_cinc_keeps_its_first_row(corpora):
    reference = corpora / "cinc2016/training-a/REFERENCE.csv"
    assert advice(f"dataset.path={reference}") == "'dataset.header=[path,label]'"
    listed = as_advised(f"dataset.path={reference}")
    expected = [tuple(line.split(",")) for line in reference.read_text().split()]
    assert list(zip(column(listed, "subject"), column(listed, "label"), strict=True)) == expected
