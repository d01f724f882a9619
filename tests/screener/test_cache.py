import errno
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import soundfile

from chestlab.errors import InputError
from chestlab.screener.cache import Cache, CacheFolder, Entry
from chestlab.screener.extraction import Extractor, Source
from chestlab.screener.properties import probe_all
from chestlab.segmenters import Whole

CALLS = []


@dataclass
class Peak:
    gain: float = 1.0
    kind = "vector"

    def extract(self, clip):
        CALLS.append(clip)
        return np.array([self.gain * clip.samples.max()])


def peak_of(path, representation=None):
    """The feature, and how many times it had to be computed."""
    cache, before = Cache.of_workspace(), len(CALLS)
    (properties,) = probe_all([path], cache.properties)
    extracted = Extractor(Whole(), representation or Peak()).cached(Source(path, properties.digest), cache)
    return extracted.features[0][0], len(CALLS) - before


def write(path, level):
    soundfile.write(path, np.resize([level, 0], 4000), 8000)
    return Path(path)


def test_the_key_is_content_and_parameters_never_the_path():
    assert peak_of(write("a.wav", 0.5)) == (0.5, 1)
    assert peak_of(write("b.flac", 0.5)) == (0.5, 0)
    assert peak_of(write("a.wav", 0.25)) == (0.25, 1)
    assert peak_of(Path("a.wav"), Peak(gain=4)) == (1.0, 1)


def test_a_new_version_of_a_component_is_computed_again(monkeypatch):
    peak_of(write("a.wav", 0.5))
    monkeypatch.setattr(Peak, "version", 2, raising=False)
    assert peak_of(Path("a.wav")) == (0.5, 1)


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-2], lambda b: b"x" * len(b), lambda b: b[:-1] + b"\1"]
)
def test_a_damaged_entry_is_reported_and_computed_again(damage, caplog):
    peak_of(write("a.wav", 0.5))
    for file in Path(".chestlab/cache").rglob("*.safetensors"):
        file.write_bytes(damage(file.read_bytes()))
    assert peak_of(Path("a.wav")) == (0.5, 1)
    assert "damaged" in caplog.text
    assert peak_of(Path("a.wav")) == (0.5, 0)


def test_a_file_edited_during_a_run_is_not_cached_under_its_old_name():
    (properties,) = probe_all([write("a.wav", 0.5)], Cache.of_workspace().properties)
    with pytest.raises(InputError, match="changed during the run"):
        Extractor(Whole(), Peak()).fill(
            [Source(write("a.wav", 0.25), properties.digest)], Cache.of_workspace()
        )


def test_a_full_disk_is_a_clear_error_and_leaves_the_old_entry(workspace, monkeypatch):
    folder, write_bytes = CacheFolder(workspace / "folder"), Path.write_bytes
    folder.put("key", Entry("old"))

    def fill_up(path, content):
        write_bytes(path, content[:10])
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(InputError, match="No space left on device"):
        folder.put("key", Entry("new"))
    assert folder.get("key").info == "old"
    assert len([file for file in workspace.rglob("*") if file.is_file()]) == 1
