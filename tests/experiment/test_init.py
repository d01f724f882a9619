"""`chestlab init`: its commit, and the config and commands that it gives for a user's own data."""

import importlib
import re
import shlex
import sys
from contextlib import chdir
from pathlib import Path

import pytest

from chestlab import workspace
from chestlab.cli import main
from chestlab.components import build
from chestlab.datasets.labelling import labelling_of
from chestlab.datasets.sheets.advice.draft import draft_of
from chestlab.experiment.config import compose, plan
from chestlab.experiment.own_config import config_text, option_name
from chestlab.experiment.provenance import code_tags
from chestlab.experiment.suggestions import suggestions
from chestlab.files import write_text
from chestlab.tracking import tags
from tests.datasets.own_files import touch
from tests.datasets.sheets.test_advice import STUDIES, rows, write
from tests.support import shell


@pytest.fixture(autouse=True)
def no_git_identity(monkeypatch):
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", "/dev/null")
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")


def configured(source, **settings):
    """The dataset as a workspace elsewhere reads it from its config."""
    write_text(
        Path("own/conf/dataset/mine.yaml"), config_text(draft_of(Path(source), settings), "mine", Path("own"))
    )
    with chdir("own"):
        return build(compose(["dataset=mine"])["dataset"], key="dataset")


def clinic(header, *groups):
    """Six patients for each group's cells, with two recordings each."""
    cells = [group for group in groups for _ in range(6)]
    touch(*(f"data/audio/p{number}_{take}.wav" for number in range(len(cells)) for take in "ab"))
    write(
        " / ".join([f"Patient,{header}", *(f"p{n},{own}" for n, own in enumerate(cells))]), "data/clinic.csv"
    )
    return Path("data/clinic.csv")


def test_a_clinics_sheet_gives_a_marked_config_and_commands_that_compose(capsys):
    groups = [
        f"{site},{age},{murmur}"
        for site, age in (("north", 4), ("south", 9))
        for murmur in ("Present", "Absent")
    ]
    clinic("Site,Age,Murmur", *groups, "north,4,Unknown")
    assert main(["init", "study", "--from", "data/clinic.csv"]) == 0
    said = capsys.readouterr().out
    assert "48 recordings of 24 subjects (12 Absent, 12 Present)" in said
    guessed = re.findall(r"(\w+): (.*) # GUESS", Path("study/conf/dataset/clinic.yaml").read_text())
    assert dict(guessed) == {
        "files": '"audio/{patient}_*.wav"',
        "positive": "Present",
        "negative": "Absent",
        "confounders": "[site]",
        "label": "murmur",
        "subject": "patient",
    }
    commands = [shlex.split(line)[2:] for line in said.splitlines() if line.startswith("  chestlab train")]
    with chdir("study"):
        configs = [plan([word for word in own if word != "-m"], multirun=True).first for own in commands]
        assert code_tags()[tags.DIRTY] == "false"
    assert {config["dataset"]["name"] for config in configs} == {"clinic"}
    assert re.findall(r"experiment=(\w+)", said) == ["murmur_transfer", "murmur"]
    assert "leave_group_out" in said and "covariates=[age]" in said and "cough" not in said

    Path("study/conf/dataset/clinic.yaml").write_text("edited")
    assert main(["init", "study", "--from", "data"]) == 0
    assert "label: murmur" in Path("study/conf/dataset/data.yaml").read_text()
    assert main(["init", "study", "--from", "data/clinic.csv"]) == 2
    assert Path("study/conf/dataset/clinic.yaml").read_text() == "edited"


@pytest.mark.parametrize(("sheet", "files", "expected"), STUDIES.values(), ids=STUDIES)
def test_the_config_reads_every_layout_that_advice_does(sheet, files, expected):
    write(sheet, "study/m.csv")
    touch(*(f"study/{name}" for name in files.split()))
    found = rows(configured("study/m.csv").read())
    # Where the sheet names no people, the draft looks for them in the files' names.
    assert re.sub(r":[^: ]+( |$)", " ", found) == re.sub(r":[^: ]+( |$)", " ", expected)


@pytest.mark.parametrize(
    ("labels", "classes"),
    [
        ("no yes", ("no", "yes")),
        ("1 -1", ("-1", "1")),
        ("TB TB Control", ("Control", "TB")),
        ("1e5 1e5 ${x}", ("1e5", "${x}")),
        ("sano sano neumonía", ("sano", "neumonía")),
        ("wheeze wheeze crackle Normal unsure", ("Normal", "wheeze", "crackle")),
    ],
)
def test_the_healthy_class_comes_first(labels, classes):
    dataset = configured(clinic("Diagnosis", *labels.split()))
    assert labelling_of(dataset, dataset.read().recordings).task.names == classes


@pytest.mark.parametrize(
    ("name", "subjects"),
    [("{n}_{take}", 8), ("{n}/{take}", 8), ("cough_{n}_{take}", 8), ("P{n}{take}", 8), ("rec_{n}{n}{t}", 16)],
)
def test_class_folders_give_their_subjects(name, subjects):
    for n in range(1, 9):
        for t, take in enumerate("ab"):
            touch(f"data/all/{'covid' if n % 2 else 'healthy'}/{name.format(n=n, take=take, t=t)}.wav")
    dataset = configured("data")
    assert (dataset.positive, len({own.subject for own in dataset.read().recordings})) == ("covid", subjects)


def test_paths_to_other_sheets_and_folders_hold_from_the_workspace():
    touch("audio/p1_a.wav", "audio/p1_b.wav", "audio/p2_a.wav")
    write("patient,age / p1,4 / p2,9", "sheets/m.csv")
    write("patient,diagnosis / p1,ill / p2,healthy", "sheets/results.csv")
    dataset = configured("sheets/m.csv")
    with chdir("own"):
        assert rows(dataset.read()) == "p1_a:ill:p1 p1_b:ill:p1 p2_a:healthy:p2"


def test_a_given_split_is_on_every_command_and_a_site_that_is_the_label_is_named():
    groups = [f"{part},{own}" for part in ("Train", "test") for own in ("a,wheeze", "b,normal")]
    draft = draft_of(clinic("Part,Hospital,Result", *groups), {})
    trains = [command for _, command in suggestions(draft, "clinic") if " train " in command]
    assert all("evaluation=given_split evaluation.column=part" in command for command in trains)
    assert re.findall(r"experiment=(\w+)", str(trains)) == ["lung_recordings"]
    assert "'hospital' gives the label away" in draft.reasons["confounders"]


def test_columns_of_yes_and_no_are_findings_and_what_the_user_sets_is_no_guess(capsys):
    clinic("Device,AS,MR", "a,1,0", "b,0,1", "a,0,0")
    assert main(["init", "--from", "data/clinic.csv"]) == 0
    assert "findings: [AS, MR] # GUESS" in capsys.readouterr().out
    given = ["--set", "dataset.columns.label=MR", "--set", "dataset.positive=0", "--name", "valves"]
    assert main(["init", "--from", "data/clinic.csv", *given]) == 0
    assert re.findall(r"(\S+): .* # GUESS", capsys.readouterr().out) == [
        "files",
        "confounders",
        "columns.subject",
    ]
    dataset = compose(["dataset=valves"])["dataset"]
    assert (dataset["path"], dataset["positive"], dataset["columns"]["label"]) == ("data/clinic.csv", 0, "MR")


@pytest.mark.parametrize(
    "preset", [name for name in workspace.options("experiment") if re.match("murmur|lung_", name)]
)
def test_a_preset_leaves_ones_own_dataset_as_it_is(preset):
    configured(clinic("Diagnosis", "ill", "healthy"))
    with chdir("own"):
        alone, with_preset = compose(["dataset=mine"]), compose([f"experiment={preset}", "dataset=mine"])
    assert with_preset["dataset"] == alone["dataset"]
    assert with_preset["evaluation"]["name"] in ("grouped_kfold", "official")  # which need no column


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "chestlab init DIR"),
        ("--from nowhere.csv", "There is no nowhere.csv"),
        ("--from data/audio", "Name your sheet"),
        ("--from data/clinic.csv", "not two or more classes"),
        ("--from data/clinic.csv --name circor", "a name of your own"),
        ("--from data/clinic.csv --set model=lda", "not a dataset's setting"),
        (
            "--from data/clinic.csv --set dataset.columns.label=sex --set dataset.positive=x",
            "no recording's label",
        ),
    ],
)
def test_data_that_cannot_be_read_leaves_nothing_behind(arguments, message, capsys):
    clinic("Sex,Diagnosis", "f,ill", "m,ill")
    assert main(["init", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["data"]


def test_a_datasets_name_is_one_word_and_hides_no_packaged_one():
    names = [
        option_name(Path(name), None) for name in ("Clínica (2).xlsx", "circor.csv", "2024.csv", "no.csv")
    ]
    assert names == ["clinica_2", "my_circor", "my_2024", "my_no"]


def test_a_new_workspace_has_a_commit_and_what_it_lacks_is_tagged(monkeypatch):
    Path("patients.csv").write_text("private")
    assert main(["init", "."]) == 0
    assert "patients.csv" not in shell("git", "ls-files")
    assert (code_tags()[tags.COMMIT], code_tags()[tags.DIRTY]) == (
        shell("git", "rev-parse", "HEAD").strip(),
        "false",
    )

    Path("conf/model/mine.yaml").write_text("_target_: my_model.Model")
    Path("my_model.py").write_text("")
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setitem(sys.modules, "my_model", importlib.import_module("my_model"))
    assert (code_tags()[tags.DIRTY], code_tags()[tags.UNTRACKED]) == (
        "true",
        "conf/model/mine.yaml, my_model.py",
    )


def test_init_adds_to_no_history_and_a_script_can_still_commit_after_it():
    assert main(["init", "."]) == 0
    shell("git", "add", ".")
    shell("git", "commit", "--message", "Start")
    assert main(["init", "inner"]) == 0
    assert len(shell("git", "log", "--oneline").splitlines()) == 2
