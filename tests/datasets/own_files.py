"""Empty recordings and a manifest of them, in the test's workspace."""

import re
from pathlib import Path

from chestlab.datasets import Manifest


def touch(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()


def listing(content, **settings):
    Path("m.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Manifest(path="m.csv", **settings).read()


def column(listed, name):
    return [getattr(recording, name) for recording in listed.recordings]


def names(listed):
    return [recording.path.name for recording in listed.recordings]


def noted(listed, pattern):
    return any(re.search(pattern, note) for note in listed.notes)
