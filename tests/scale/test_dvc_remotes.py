"""A study that travels through each kind of remote, on loopback, to a colleague who has no raw data."""

import json
import re
import shutil
import sys
from pathlib import Path

import pytest

import chestlab
from chestlab.cli import main
from chestlab.datasets import Covid19Cough, SimulatedCough
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.conftest import CORPORA
from tests.support import quick, shell

pytestmark = pytest.mark.scale

SFTP_SERVER = """
import asyncio, sys, asyncssh

async def serve(port, root, key):
    await asyncssh.listen(
        "127.0.0.1", int(port), server_host_keys=[key], authorized_client_keys=f"{key}.pub",
        sftp_factory=lambda channel: asyncssh.SFTPServer(channel, chroot=root.encode()),
    )
    await asyncio.Future()

asyncio.run(serve(*sys.argv[1:]))
"""


def experiment(*arguments, settings):
    options = (word for setting in settings for word in ("-S", setting))
    return shell("dvc", "exp", "run", *arguments, *options)


def stages_run(said):
    return re.findall(r"Running stage '(\w+)'", said)


@pytest.fixture(scope="session")
def study(tmp_path_factory, empty_store):
    """A committed study of a clinic's sheet: of real coughs if there are corpora, or else simulated ones."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("study"))
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        assert main(["init", "."]) == 0
        shutil.copytree(empty_store, "mlruns", dirs_exist_ok=True)
        source = Covid19Cough(root=str(CORPORA / "covid19_cough")) if CORPORA else SimulatedCough(subjects=30)
        recordings = source.read().recordings
        rows = ["path,label,subject"]
        for recording in recordings[:: len(recordings) // 30]:
            copy = shutil.copy(recording.path, "data/raw")
            rows.append(f"{copy},{int(recording.label in ('covid', 'ill'))},{recording.subject}")
        Path("clinic.csv").write_text("\n".join(rows))
        shell("git", "add", ".")
        shell("git", "commit", "--message", "Start")
        settings = quick("dataset=manifest", "dataset.path=clinic.csv")
        experiment(settings=[setting for setting in settings if not setting.startswith("dataset.subjects")])
        shell("git", "add", ".")
        shell("git", "commit", "--message", "Train")
    return folder


@pytest.fixture
def share(study, monkeypatch, empty_store):
    """Pushes the study to a remote, and moves to a clone that has pulled it."""

    def through(url, **options):
        shutil.copytree(study, "owner")
        shell("git", "clone", "owner", "colleague")
        remote = "\n".join(f"{name} = {value}" for name, value in {"url": url, **options}.items())
        for workspace in ("owner", "colleague"):
            Path(workspace, ".dvc/config.local").write_text(f"['remote \"storage\"']\n{remote}\n")
        shell("dvc", "push", cwd="owner")
        monkeypatch.chdir("colleague")
        shutil.copytree(empty_store, "mlruns", dirs_exist_ok=True)
        shell("dvc", "pull")
        assert list(Path("data/raw").iterdir()) == [Path("data/raw/.gitkeep")]
        assert stages_run(shell("dvc", "repro")) == ["data"]
        assert not shell("git", "status", "--porcelain")
        audio = min(Path("data/corpus").glob("audio/*/*"))
        ours, theirs = (chestlab.load_model(root / "models/screener") for root in (Path(), study))
        assert ours.predict(audio).score == theirs.predict(audio).score

    return through


def assert_trained_here(model, study):
    (run,) = search(open_store(), {tags.KIND: "train"})[0].children()
    assert (run.params["dataset"], run.params["representation"]) == ("manifest", "mfcc")
    assert run.params["model"] == model
    assert run.metrics["n_cases"] == json.loads((study / "reports/metrics.json").read_text())["n_cases"]
    assert chestlab.load_model("models:/manifest@champion").card.dataset == "manifest"


def test_s3_and_a_temporary_experiment(share, study, services, monkeypatch):
    import boto3

    # With static keys, no config files and the metadata service off, the client asks no other address.
    keys = {"access_key_id": "test", "secret_access_key": "test"}
    monkeypatch.delenv("AWS_PROFILE", raising=False)
    variables = {"EC2_METADATA_DISABLED": "true", "DEFAULT_REGION": "us-east-1", **keys}
    variables |= dict.fromkeys(["CONFIG_FILE", "SHARED_CREDENTIALS_FILE"], str(Path("absent").absolute()))
    for name, value in variables.items():
        monkeypatch.setenv(f"AWS_{name.upper()}", value)
    endpoint = f"http://127.0.0.1:{(port := services.free_port())}"
    services.start(sys.executable, "-m", "moto.server", "--host=127.0.0.1", f"--port={port}")
    services.wait_for(port)
    s3 = boto3.client("s3", endpoint_url=endpoint)
    s3.create_bucket(Bucket="team")

    share("s3://team/chestlab", endpointurl=endpoint, **keys)
    assert s3.list_objects_v2(Bucket="team")["KeyCount"] > 30
    assert stages_run(experiment("--temp", settings=["model=lda", "jobs=1"])) == ["data", "train"]
    assert_trained_here("lda", study)


def test_ssh_and_a_queued_experiment(share, study, services, workspace, monkeypatch):
    import asyncssh

    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)
    key, port = asyncssh.generate_private_key("ssh-ed25519"), services.free_port()
    key.write_private_key("key")
    key.write_public_key("key.pub")
    (root := workspace / "server").mkdir()
    services.start(sys.executable, "-c", SFTP_SERVER, port, root, workspace / "key")
    services.wait_for(port)

    share(f"ssh://test@127.0.0.1:{port}/chestlab", keyfile=workspace / "key", allow_agent="false")
    assert len(list(root.glob("chestlab/files/md5/*/*"))) > 30
    experiment("--queue", settings=["model=naive_bayes", "jobs=1"])
    services.callback(shell, "dvc", "queue", "stop", "--kill", cwd=Path.cwd())
    shell("dvc", "exp", "run", "--run-all")
    assert_trained_here("naive_bayes", study)
