"""What the installer asks of pip, uv and micromamba, and what a command says of a package left out."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from chestlab.cli import main
from chestlab.packages import NOT_IN_THE_DEMO
from scripts import install
from tests.support import quick


@pytest.fixture
def machine(workspace, monkeypatch):
    """A Linux machine on which commands are only noted, and fail if they hold a word of ``failing``."""
    machine = SimpleNamespace(programs=set(), failing=set(), commands=[])

    def run(*command, **_):
        machine.commands.append(line := " ".join(map(str, command)))
        return not any(word in line for word in machine.failing)

    def install_with(*options):
        install.main(["--venv", "env", *options])
        return Path("env/left-out.txt").read_text().split()

    Path("env").mkdir()
    machine.install = install_with
    monkeypatch.setattr(install, "run", run)
    monkeypatch.setattr(install.Environment, "ask", lambda *_: "")
    monkeypatch.setattr(install, "sys", SimpleNamespace(**vars(sys) | {"platform": "linux"}))
    monkeypatch.setattr(install.shutil, "which", lambda name: name if name in machine.programs else None)
    return machine


@pytest.mark.parametrize(
    ("programs", "failing", "source"),
    [
        (set(), set(), "+cpu"),
        ({"micromamba"}, {"--dry-run"}, "build='cpu*'"),
        (set(), {"--dry-run"}, f"--index-url {install.TORCH_INDEX}"),
        ({"nvidia-smi"}, {"--list-gpus"}, "+cpu"),  # a driver, and no card
    ],
)
def test_linux_without_a_gpu_gets_a_cpu_build(machine, programs, failing, source):
    machine.programs, machine.failing = programs, failing
    assert machine.install() == ["torch"]
    assert any("--excludes" in line for line in machine.commands)
    assert any(source in line and "--dry-run" not in line for line in machine.commands)


@pytest.mark.parametrize(
    ("programs", "failing", "source"),
    [
        (set(), set(), r"install .* torch==\S+\+cpu torchvision==\S+\+cpu"),
        ({"micromamba"}, {"--dry-run"}, r"pytorch\[.*torchvision\[build='cpu"),
        (set(), {"--dry-run"}, r"--index-url \S+ torch==\S+\+cpu torchvision==\S+\+cpu"),
    ],
)
def test_timm_gets_its_torchvision_from_where_pytorch_comes(machine, programs, failing, source):
    machine.programs, machine.failing = programs, failing
    assert machine.install("--extras", "s3,timm") == ["torch", "torchvision"]
    assert any(re.search(source, line) and "--dry-run" not in line for line in machine.commands)
    assert any("uninstall --yes torch" in line for line in machine.commands) == bool(programs)


def test_no_cpu_build_is_an_error_and_never_a_download_of_cuda(machine):
    machine.failing = {"+cpu"}
    with pytest.raises(SystemExit, match="TORCH=pypi"):
        machine.install()
    assert all("+cpu" in line for line in machine.commands if "torch==" in line)


@pytest.mark.parametrize(("programs", "options"), [({"nvidia-smi"}, []), (set(), ["--torch", "pypi"])])
def test_a_gpu_or_the_users_word_gets_pypis_build(machine, programs, options):
    machine.programs = programs
    assert machine.install(*options) == []


def test_commands_know_every_package_that_the_demo_leaves_out(machine):
    assert set(machine.install("--demo")) == set(NOT_IN_THE_DEMO.values())


def test_a_component_whose_package_is_missing_names_the_cure(store, monkeypatch, capsys):
    import chestlab.models

    monkeypatch.setitem(sys.modules, "torch", None)
    monkeypatch.delitem(sys.modules, "chestlab.models.cnn", raising=False)
    monkeypatch.delitem(vars(chestlab.models), "Cnn", raising=False)
    assert main(["train", *quick("representation=tensor", "model=cnn")]) != 0
    said = "".join(capsys.readouterr())
    assert "needs the package torch" in said
    assert "make setup" in said
