import struct

import numpy as np
import opensmile
import pytest
import soundfile
from PIL import Image

from chestlab.audio import Audio
from chestlab.audio.htk import Mfc, read_mfc, write_mfc
from chestlab.errors import InputError
from chestlab.representations import HtkMfcc, MfccImage

PCM = np.cumsum(np.random.default_rng(0).normal(0, 60, 32000)).round()
CLIP = Audio((PCM / 32768).astype(np.float32), 16000)

# openSMILE has a mode that reproduces HTK, which is not free to install.
STAGES = {
    "cFramer": "frameSize=0.025\nframeStep=0.01",
    "cVectorPreemphasis": "k=0.97",
    "cWindower": "winFunc=ham",
    "cTransformFFT": "",
    "cFFTmagphase": "",
    "cMelspec": "htkcompatible=1\nnBands=26\nlofreq=0\nhifreq=8000\nusePower=0",
    "cMfcc": "htkcompatible=1\nfirstMfcc=0\nlastMfcc=12\ncepLifter=22",
}


def test_equals_opensmiles_htk_mode(tmp_path):
    lines = ["[componentInstances:cComponentManager]", "instance[dataMemory].type=cDataMemory"]
    lines += [f"instance[my{stage}].type={stage}" for stage in STAGES] + [r"\{\cm[source{?}:source]}"]
    for before, (stage, settings) in zip(["wave", *STAGES], STAGES.items(), strict=False):
        lines += [f"[my{stage}:{stage}]", f"reader.dmLevel={before}", f"writer.dmLevel={stage}", settings]
    (tmp_path / "htk.conf").write_text("\n".join([*lines, r"\{\cm[sink{?}:sink]}", ""]))
    theirs = opensmile.Smile(str(tmp_path / "htk.conf"), "cMfcc")(CLIP.samples, 16000)[0]
    np.testing.assert_allclose(HtkMfcc(c0=True).extract(CLIP), theirs, atol=5e-3)


def test_a_recording_converts_to_a_file_with_htks_header(tmp_path):
    soundfile.write(tmp_path / "a.wav", PCM.astype(np.int16), 16000)
    HtkMfcc(c0=True).convert("a.wav", "a.mfc")
    assert struct.unpack(">iihh", (tmp_path / "a.mfc").read_bytes()[:12]) == (198, 100000, 52, 8198)
    features, hop_seconds, kind = read_mfc("a.mfc")
    np.testing.assert_array_equal(features, HtkMfcc(c0=True).extract(CLIP))
    assert (hop_seconds, kind) == (0.01, 8198)


def test_reads_a_compressed_file_with_a_checksum(tmp_path):
    header = struct.pack(">iihh", 2 + 4, 100000, 4, 6 | 0o2000 | 0o10000)
    (tmp_path / "a.mfc").write_bytes(header + struct.pack(">4f4hH", 10, 100, 5, 0, 5, 200, -25, 50, 0))
    content = read_mfc("a.mfc")
    np.testing.assert_allclose(content.features, [[1, -2], [2, 0.5]])
    assert content.kind == 6


@pytest.mark.parametrize("kept_bytes", [0, 5, 12, 50])
def test_a_cut_file_is_refused_by_name(tmp_path, kept_bytes):
    write_mfc("a.mfc", Mfc(np.ones((12, 3))))
    (tmp_path / "a.mfc").write_bytes((tmp_path / "a.mfc").read_bytes()[:kept_bytes])
    with pytest.raises(InputError, match=r"a\.mfc is cut short"):
        read_mfc("a.mfc")


def test_the_image_is_pillows_resize_of_the_cepstra():
    resized = Image.fromarray(HtkMfcc().extract(CLIP)).resize((128, 128), Image.Resampling.BILINEAR)
    np.testing.assert_allclose(MfccImage().extract(CLIP)[0], resized, atol=1e-3)


def test_the_plain_image_does_not_depend_on_the_level():
    plain = MfccImage(recipe="plain")
    np.testing.assert_allclose(plain.extract(Audio(CLIP.samples * 3, 16000)), plain.extract(CLIP), atol=1e-2)
