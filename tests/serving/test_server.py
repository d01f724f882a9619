import base64
import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import httpx
import numpy as np
import pytest

import chestlab
from chestlab.cli import main
from chestlab.serving import app, schema
from chestlab.serving.server import listen
from chestlab.serving.settings import Settings
from chestlab.tracking.pyfunc import save_model
from tests.audio.forms import by_libsndfile, sound
from tests.serving.running import running, train
from tests.support import environment


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    return train(tmp_path_factory.mktemp("served"))


@pytest.fixture(scope="module")
def folder(trained, tmp_path_factory):
    save_model(trained[0], folder := tmp_path_factory.mktemp("saved") / "model")
    return folder


@pytest.fixture(scope="module")
def client(trained):
    with running(trained[0], max_megabytes=2, max_seconds=60) as address, connect(address) as client:
        yield client


@pytest.fixture
def cough(trained):
    return trained[1]


def connect(address):
    return httpx.Client(base_url=address, trust_env=False, timeout=60)


def post(client, content, name="a.wav", **options):
    return client.post("/predict", files={"file": (name, content)}, **options)


@contextmanager
def process(*command, **options):
    child = subprocess.Popen(list(map(str, command)), env=environment(), start_new_session=True, **options)
    try:
        yield child
    finally:
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
        child.communicate()


def test_the_command_answers_as_predict_does_and_ends_on_ctrl_c(folder, cough, capsys, workspace):
    assert main(["predict", "--model", str(folder), "--format", "json", str(cough)]) == 0
    expected = json.loads(capsys.readouterr().out)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with process("chestlab", "serve", "--model", folder, "--port", 0, **pipes) as server:
        with connect(re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]) as client:
            assert client.get("/health").json() == {"status": "ok"}
            assert post(client, cough.read_bytes(), str(cough)).json() == expected
        server.send_signal(signal.SIGINT)
        server.wait(30)
        assert "Traceback" not in server.stderr.read()
    assert not list(workspace.iterdir())


def test_mlflow_serves_the_same_score(folder, cough, trained):
    with listen(Settings(port=0)) as free:
        port = free.getsockname()[1]
    command = ["mlflow", "models", "serve", "-m", folder, "--env-manager", "local", "-p", port]
    with process(*command) as server, connect(f"http://127.0.0.1:{port}") as client:
        while server.poll() is None:
            with suppress(httpx.ConnectError):
                client.get("/ping")
                break
            time.sleep(0.5)
        files = [cough.read_bytes(), str(cough).encode()]
        rows = [{"audio": base64.b64encode(file).decode()} for file in files]
        scored, path = client.post("/invocations", json={"dataframe_records": rows}).json()["predictions"]
    assert scored["score"] == trained[0].predict(cough).score
    assert path == {"status": "unreadable", "score": None, "label": None}


def test_concurrent_clients_get_their_own_scores(client, cough, trained):
    files = sorted(cough.parent.glob("*.wav"))[:16]
    with ThreadPoolExecutor(16) as pool:
        scores = list(pool.map(lambda file: post(client, file.read_bytes()).json()["score"], files))
    assert scores == [trained[0].predict(file).score for file in files]


def test_several_files_are_one_case(client, cough, trained):
    def case(*contents):
        return client.post("/predict", files=[("file", (f"{k}.wav", own)) for k, own in enumerate(contents)])

    sounds = [file.read_bytes() for file in sorted(cough.parent.glob("*.wav"))[:2]] + [b"not audio"]
    answer = case(*sounds).json()
    assert answer == {"file": "0.wav, 1.wav, 2.wav", **trained[0].predict_case(sounds).as_json()}
    assert any("left out" in warning for warning in answer["warnings"])
    assert case(sounds[0], by_libsndfile(np.zeros(61 * 16_000), format="FLAC")).json()["status"] == "too_long"
    assert "more than 16" in case(*[b"x"] * 17).json()["message"]


def test_explain_gives_the_answer_with_the_evidence(client, cough, trained):
    answer = client.post("/explain", files={"file": ("a.wav", cough.read_bytes())}).json()
    assert schema.Explained(**answer).model_dump(exclude_unset=True) == answer
    assert answer.pop("explanation") == chestlab.explain(trained[0], cough).as_json()
    assert answer == post(client, cough.read_bytes()).json()
    refused = client.post("/explain", files={"file": ("a.wav", b"not audio")})
    assert (refused.status_code, refused.json()["explanation"]) == (422, None)


def test_openapi_describes_the_request_and_the_answer(client, cough):
    operation = client.get("/openapi.json").json()["paths"]["/predict"]["post"]
    assert "file" in operation["requestBody"]["content"]["multipart/form-data"]["schema"]["required"]
    answer = post(client, cough.read_bytes()).json()
    assert schema.Answer(**answer).model_dump(exclude_unset=True) == answer


@pytest.mark.parametrize(
    ("content", "code", "status"),
    [
        (b"", 422, "empty"),
        (b"not audio" * 50, 422, "unreadable"),
        (by_libsndfile(sound())[:9000], 422, "truncated"),
        (bytes(3 * 2**20), 413, "too_large"),
        (by_libsndfile(np.zeros(61 * 16_000), format="FLAC"), 413, "too_long"),
        (by_libsndfile(np.zeros(16_000)), 200, "silent"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_upload_gets_its_reason_and_no_score(client, content, code, status):
    reply = post(client, content)
    assert (reply.status_code, reply.json()["status"], reply.json()["score"]) == (code, status, None)
    assert reply.json()["message"]


def test_a_stated_size_is_refused_before_the_body_is_sent(client):
    with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30) as connection:
        connection.sendall(b"POST /predict HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_body_of_unstated_size_is_limited_too(client):
    head = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    assert (
        client.post("/predict", content=iter([head, *[bytes(2**20)] * 3]), headers=headers).status_code == 413
    )


def test_a_request_cannot_name_a_file_to_read(client, cough):
    replies = [
        client.post("/predict", json={"file": str(cough)}),
        client.post("/predict", files={"file": (None, str(cough))}),
        client.post("/predict", params={"file": str(cough)}),
        client.post("/predict", content=b"junk", headers={"Content-Type": "multipart/form-data; boundary=b"}),
        post(client, b"", name=str(cough)),
        post(client, f"ffconcat version 1.0\nfile {cough}\n".encode()),
    ]
    assert all(reply.is_client_error and reply.json()["score"] is None for reply in replies)


def test_a_large_upload_never_reaches_the_disk(client, monkeypatch):
    spooled = []
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", lambda file: spooled.append(file))
    assert post(client, by_libsndfile(sound(50))).status_code == 200
    assert not spooled


def test_a_token_guards_all_but_health_and_the_page(trained, cough):
    with running(trained[0], token="a-test-token") as address, connect(address) as client:
        assert client.get("/health").status_code == client.get("/").status_code == 200
        assert client.get("/model").status_code == client.post("/preview").status_code == 401
        assert client.post("/explain").status_code == 401
        for header, code in [("Bearer a-test-token", 200), ("Bearer wrong", 401), ("a-test-token", 401)]:
            assert post(client, cough.read_bytes(), headers={"Authorization": header}).status_code == code


@pytest.mark.parametrize("headers", [{"Host": "elsewhere.example"}, {"Origin": "https://elsewhere.example"}])
def test_without_a_token_other_sites_are_refused(client, cough, headers):
    assert post(client, cough.read_bytes(), headers=headers).status_code == 403


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "clinic.example"])
def test_another_address_needs_a_token(host):
    with pytest.raises(ValueError, match="CHESTLAB_TOKEN"):
        Settings(host=host)


def test_a_port_in_use_is_bad_input(client, folder, capsys):
    assert main(["serve", "--model", str(folder), "--port", str(client.base_url.port)]) == 2
    assert "--port" in capsys.readouterr().err


def test_a_full_queue_answers_busy(trained, cough, monkeypatch):
    monkeypatch.setattr(app, "MAX_WAITING", 0)
    with running(trained[0]) as address, connect(address) as client:
        assert post(client, cough.read_bytes()).status_code == 503
