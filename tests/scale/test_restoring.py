"""A model folder in a new environment, which holds only what the folder asks for."""

import json
import re
import shlex
import subprocess
import sys

import httpx
import pytest

from tests.portable.studies import saved_with_own_code_and_weights
from tests.support import environment, shell

pytestmark = pytest.mark.scale

ALONE = {"PYTHONPATH": ""}


def new_environment(folder, *requirements):
    shell("uv", "venv", "--python", sys.executable, folder)
    shell("uv", "pip", "install", "--python", folder, *requirements)
    return folder / "bin"


def test_mlflow_scores_with_nothing_but_the_requirements(workspace, monkeypatch):
    folder, recording, score = saved_with_own_code_and_weights(monkeypatch)
    programs = new_environment(workspace / "venv", "-r", folder / "requirements.txt")
    program = (
        "import importlib.util, sys, mlflow\n"
        "assert not any(map(importlib.util.find_spec, ['chestlab', 'clinic_code', 'torch', 'hydra']))\n"
        "model = mlflow.pyfunc.load_model(sys.argv[1])\n"
        "print(model.predict({'audio': [open(sys.argv[2], 'rb').read()]}).score[0])"
    )
    said = shell(programs / "python", "-c", program, folder, recording, **ALONE)
    assert float(said) == pytest.approx(score)


def test_the_dockerfiles_steps_serve_the_model(workspace, monkeypatch):
    folder, recording, score = saved_with_own_code_and_weights(monkeypatch)
    # On loopback and a free port, with the folder where it is.
    steps = (folder / "Dockerfile").read_text().replace('"/model', f'"{folder}')
    steps = steps.replace("0.0.0.0", "127.0.0.1").replace('"8000"', '"0"')
    wheel = shlex.split(re.search(r"RUN pip install (.*)", steps)[1])[-1]
    program, *arguments = json.loads(re.search(r"ENTRYPOINT (.*)", steps)[1])
    program = new_environment(workspace / "venv", wheel) / program

    said = shell(program, "predict", "--trust", "--model", folder, "--format", "json", recording, **ALONE)
    assert json.loads(said)["score"] == pytest.approx(score)
    training = subprocess.run([program, "train"], env=environment(**ALONE), capture_output=True, text=True)
    assert (training.returncode, "came with a model" in training.stderr) == (2, True)
    settings = {"env": environment(CHESTLAB_TOKEN="secret", **ALONE), "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([program, *arguments], **settings) as server:
        try:
            address = re.search(r"http://\S+/", server.stdout.readline())[0]
            token = {"Authorization": "Bearer secret"}
            with httpx.Client(base_url=address, headers=token, trust_env=False, timeout=120) as client:
                assert client.get("/").status_code == 200
                answer = client.post("/predict", files={"file": ("a.wav", recording.read_bytes())})
                explained = client.post("/explain", files={"file": ("a.wav", recording.read_bytes())})
            assert explained.status_code == 200
            assert answer.json()["score"] == pytest.approx(score)
        finally:
            server.terminate()
