import hashlib
import io
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chestlab import InputError, workspace
from chestlab.cli import main
from chestlab.datasets import Covid19Cough
from chestlab.datasets.fetching import CATALOGUE, Archive, Release, install
from chestlab.datasets.fetching.installing import content_digest

FILES = {"top/index.csv": "id\n1\n", "top/audio/1.wav": "sound " * 1000}


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


ELSEWHERE = {"/gone": b"", "/login": b"<html>Sign in</html>", "/other": zipped({"top/other": ""})}


class Host(BaseHTTPRequestHandler):
    def do_GET(self):
        host = self.server
        if self.path in ELSEWHERE:
            self.send_response(200 if ELSEWHERE[self.path] else 404)
            self.end_headers()
            self.wfile.write(ELSEWHERE[self.path])
            return
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if host.resumes else 0
        if self.headers["If-Range"] != (version := f'"{hash(host.content)}"'):
            start = 0
        host.starts.append(start)
        self.send_response(404 if not host.content else 206 if start else 200)
        self.send_header("Content-Length", str(len(host.content) - start))
        self.send_header("ETag", version)
        self.end_headers()
        self.wfile.write(host.content[start : host.stops_at])

    def log_message(self, *_):
        pass


@pytest.fixture
def host(monkeypatch):
    """A local server, to which the corpus `toy` points."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Host) as server:
        server.content, server.starts, server.stops_at, server.resumes = zipped(FILES), [], None, True
        server.url = f"http://127.0.0.1:{server.server_port}/toy.zip"
        toy = Release(credit="A test", terms="CC0", archives=[Archive(server.url)], contents=["audio/*.wav"])
        monkeypatch.setitem(CATALOGUE, "toy", toy)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def fetched():
    files = (path for path in workspace.raw_data().rglob("*") if path.is_file() and path.suffix != ".lock")
    return {path.relative_to(workspace.raw_data()).as_posix() for path in files}


def test_it_shows_the_licence_unpacks_and_does_not_download_twice(host, capsys):
    assert main(["fetch", "toy"]) == main(["fetch", "toy"]) == 0
    shown = capsys.readouterr()
    assert "Licence: CC0" in shown.out
    assert "100%" in shown.err
    assert fetched() == {"toy/index.csv", "toy/audio/1.wav"}
    assert host.starts == [0]


@pytest.mark.parametrize(
    ("change", "start"),
    [({}, 3000), ({"resumes": False}, 0), ({"content": zipped(FILES | {"top/a": ""})}, 0)],
    ids=["resumes", "cannot", "changed"],
)
def test_an_interrupted_download_resumes_where_it_can(host, capsys, change, start):
    host.stops_at = 3000
    assert main(["fetch", "toy"]) == 2
    assert "resume" in capsys.readouterr().err
    assert not (workspace.raw_data() / "toy").exists()
    vars(host).update(change, stops_at=None)
    assert main(["fetch", "toy"]) == 0
    assert host.starts == [0, start]
    assert (workspace.raw_data() / "toy/audio/1.wav").read_text() == FILES["top/audio/1.wav"]


def test_each_address_is_tried_in_turn_and_the_good_one_resumes(host, monkeypatch, capsys):
    first, *others = [host.url.replace("/toy.zip", path) for path in ELSEWHERE]
    toy = replace(CATALOGUE["toy"], archives=[Archive(first, mirrors=[*others, host.url])])
    monkeypatch.setitem(CATALOGUE, "toy", toy)
    host.stops_at = 3000
    assert main(["fetch", "toy"]) == 2
    message = capsys.readouterr().err
    assert all(cause in message for cause in ("Not Found", "not a sound zip", "has no audio", "3,000 of"))
    host.stops_at = None
    assert main(["fetch", "toy"]) == 0
    assert host.starts == [0, 3000]
    assert fetched() == {"toy/index.csv", "toy/audio/1.wav"}


def test_the_steps_for_hls_cmds_name_every_part(capsys):
    assert main(["fetch", "hls_cmds"]) == 0
    assert "HS.csv, LS.csv, Mix.csv and the folders HS, LS and Mix" in capsys.readouterr().out


def link():
    member = zipfile.ZipInfo("top/link")
    member.external_attr = 0o120777 << 16
    return member


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "Not Found"),
        (b"<html>Sign in</html>", "not a sound zip"),
        (zipped(FILES).replace(b"sound", b"noise"), "CRC"),
        (zipped({"top/other": ""}), r"has no audio/*.wav"),
        (zipped(FILES | {"top/../../outside": ""}), "leads out"),
        (zipped(FILES | {link(): ".."}), "is a link"),
        (zipped(FILES | {"top/SHA256SUMS.txt": f"{hashlib.sha256().hexdigest()} index.csv"}), "its checksum"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_archive_leaves_nothing(host, capsys, content, message):
    host.content = content
    assert main(["fetch", "toy"]) == 2
    assert message in capsys.readouterr().err
    assert fetched() == set()


def test_checksums_are_held_to(host):
    toy, folder = CATALOGUE["toy"], workspace.raw_data() / "toy"
    with pytest.raises(InputError, match="MD5"):
        install(replace(toy, archives=[Archive(host.url, md5="0" * 32)]), folder)
    assert install(replace(toy, archives=[Archive(host.url, hashlib.md5(host.content).hexdigest())]), folder)
    pinned = replace(toy, content_digest=content_digest(folder, toy.contents))
    assert not install(pinned, folder)
    (folder / "audio/1.wav").write_text("edited")
    with pytest.raises(InputError, match="Move it away"):
        install(pinned, folder)


@given(st.lists(st.sampled_from(["..", ".", "a", "/", "\\", "C:"]), min_size=1, max_size=6).map("".join))
def test_no_member_lands_outside_the_folder(tmp_path_factory, name):
    outer = tmp_path_factory.mktemp("outer")
    folder = outer / "a/b/c/toy"
    Path("toy.zip").write_bytes(zipped({f"{name}x": "", "other": ""}))
    try:
        install(Release(credit="", terms="", archives=[Archive("toy.zip")]), folder)
    except InputError as error:
        assert "leads out" in str(error)
    assert all(folder in path.parents for path in outer.rglob("*x"))


def test_a_corpus_with_no_archive_gets_steps_and_a_typo_the_nearest(capsys):
    assert main(["fetch", "coswara"]) == 0
    assert "1. git clone" in capsys.readouterr().out
    assert main(["fetch", "circo"]) == 2
    assert "Did you mean 'circor'" in capsys.readouterr().err


def test_the_real_files_of_covid19_cough_match_the_pin(corpora, host):
    root = corpora / "covid19_cough"
    host.content = zipped({f"top/{path.relative_to(root)}": path.read_bytes() for path in root.rglob("*.*")})
    assert main(["fetch", "covid19_cough", "--from", host.url]) == 0
    assert len(Covid19Cough(root="data/raw/covid19_cough").read().recordings) == 1324
