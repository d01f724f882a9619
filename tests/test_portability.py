"""Odd folders, plain terminals, strict servers, and what Windows forbids."""

import io
import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import psutil
import pytest

from chestlab.cli import main
from chestlab.tracking import location
from chestlab.tracking.store import open_store
from tests.support import quick, shell, simulated_file

CHAMPION = "models:/simulated_cough@champion"


def score(capsys):
    capsys.readouterr()
    assert main(["predict", "--model", CHAMPION, "--format", "json", str(simulated_file())]) == 0
    return json.loads(capsys.readouterr().out)["score"]


def test_a_workspace_with_any_name_trains_searches_reports_and_moves(workspace, monkeypatch, capsys):
    (first := workspace / "Ana's 50%20 study? #1 [é]").mkdir()
    monkeypatch.chdir(first)
    search = quick(
        "search=forest", "model=random_forest", "model.n_estimators=10", "hydra.sweeper.n_trials=2"
    )
    assert main(["train", "-m", *search]) == 0
    assert {"mlflow.db", "optuna.db", "artifacts"} <= {path.name for path in Path("mlruns").iterdir()}
    before = score(capsys)

    monkeypatch.chdir(workspace)
    monkeypatch.chdir(second := first.rename(workspace / "why? it's #2, 100%25"))
    assert score(capsys) == before
    shell("chestlab", "report")  # in a new process: MLflow remembers where a run's artifacts were
    assert "data:image" in Path("report.html").read_text(encoding="utf-8")
    assert list(workspace.iterdir()) == [second]  # nothing went to a misread path


@pytest.mark.parametrize("spell", [location.sqlite_uri, "sqlite:///{}".format])
def test_the_workspaces_own_store_is_known_by_its_uri(spell, workspace, monkeypatch):
    (folder := workspace / "a%20b").mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", spell(location.database()))
    assert location.outside_uri() is None


def test_an_ascii_terminal_shows_other_letters_as_escapes(monkeypatch):
    Path("conf/model").mkdir(parents=True)
    Path("conf/model/mine.yaml").write_text("# After García\n", encoding="utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    monkeypatch.setattr(sys, "stdout", terminal := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["list", "model"]) == 0
    terminal.flush()
    assert rb"After Garc\xeda" in terminal.buffer.getvalue()


def test_a_new_database_is_closed_before_it_is_moved_into_place(monkeypatch):
    moved, replace = {}, Path.replace

    def note_if_open(draft, target):
        moved[target.name] = str(draft) in {file.path for file in psutil.Process().open_files()}
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", note_if_open)
    open_store()
    assert moved["mlflow.db"] is False


@pytest.mark.parametrize(
    ("status", "reply", "cure"),
    [
        (403, "Invalid Host header - possible DNS rebinding attack detected", "--allowed-hosts 127.0.0.1:"),
        (403, "Permission denied", "MLFLOW_TRACKING_USERNAME"),
        (401, "You are not authenticated", "MLFLOW_TRACKING_USERNAME"),
    ],
)
def test_a_server_that_refuses_us_gets_its_own_cure(status, reply, cure, monkeypatch, capsys):
    class Refusing(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(reply.encode())

    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://ana:secret@127.0.0.1:{server.server_port}")
        try:
            assert main(["report"]) == 2
        finally:
            server.shutdown()
    said = capsys.readouterr().err
    assert cure in said
    assert "free space" not in said
    assert "secret" not in said
