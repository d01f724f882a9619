"""chestlab as a user gets it: installed outside the checkout, and used as the manual says."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support import ROOT, quick, shell, simulated_file


def pip(*arguments):
    shell(sys.executable, "-m", "pip", "--quiet", *arguments, "--no-deps", "--no-build-isolation")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    pip("wheel", ROOT, "--wheel-dir", folder := tmp_path_factory.mktemp("wheel"))
    return next(folder.glob("*.whl"))


@pytest.mark.scale
def test_the_tutorial_runs_on_the_installed_wheel(wheel, workspace):
    pip("install", wheel, "--target", site := workspace / "site")
    assert shell(
        sys.executable, "-c", "import chestlab; print(chestlab.__file__)", PYTHONPATH=str(site)
    ).startswith(str(site))
    tutorial = (ROOT / "docs/tutorial.md").read_text()
    commands = "".join(re.findall(r"```sh\n(.*?)```", tutorial, re.S))
    said = shell("bash", "-euc", commands, PYTHONPATH=str(site))
    assert "as champion" in said
    assert "Running stage 'train'" in said
    assert Path("study/report.html").exists()
    assert Path("study/models/screener/MLmodel").exists()
    (notebook,) = re.findall(r"```python\n(.*?)```", tutorial, re.S)
    assert 0 < float(shell(sys.executable, "-c", notebook, cwd="study", PYTHONPATH=str(site)).split()[-1]) < 1
    shell(
        "chestlab",
        "segment",
        "--segmenter",
        "cough_net",
        "--out",
        "events",
        next(Path("study").rglob("s001_1.wav")),
        PYTHONPATH=str(site),
    )
    assert Path("events/s001_1.txt").exists()


def test_a_git_url_installs_the_same_configs_and_weights(wheel, workspace):
    if subprocess.run(["git", "-C", ROOT, "rev-parse"], capture_output=True).returncode:
        pytest.skip("this copy of chestlab is not a git checkout")
    pip("install", f"git+{ROOT.as_uri()}", "--target", site := workspace / "site")
    data = [
        name
        for name in zipfile.ZipFile(wheel).namelist()
        if re.search(r"workspace_template|\.(safetensors|json|j2|html)$", name)
    ]
    assert sum(name.endswith(".safetensors") for name in data if re.search("(cough|heart)_net", name)) == 4
    assert [name for name in data if not (site / name).exists()] == []


def test_the_example_representation_joins_a_sweep_in_an_empty_folder(store):
    shutil.copy(ROOT / "examples/loudness.py", ".")
    Path("conf/representation").mkdir(parents=True)
    shutil.copy(ROOT / "examples/loudness.yaml", "conf/representation")
    assert "Quantiles of the level" in shell("chestlab", "list", "representation")
    said = shell(
        "chestlab", "train", "-m", *quick("representation=loudness", "representation.quantiles=3,9", "jobs=2")
    )
    assert "done     none+loudness+none+logistic representation.quantiles=9" in said
    answer = shell(
        "chestlab",
        "predict",
        "--trust",
        "--model",
        "models:/simulated_cough@champion",
        "--format",
        "json",
        simulated_file(),
    )
    assert 0 < json.loads(answer)["score"] < 1


def test_the_manuals_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    ]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
