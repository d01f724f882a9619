from collections import Counter

import numpy as np
import pytest
import soundfile
from scipy.signal import butter, sosfiltfilt
from sklearn.metrics import roc_auc_score

from chestlab.audio import read_audio
from chestlab.datasets import HlsCmds, SimulatedBreath, SimulatedHeart
from chestlab.errors import InputError


def level(audio, events, label, *, above_hz=10):
    sound = sosfiltfilt(butter(4, above_hz, "highpass", fs=audio.rate, output="sos"), audio.samples)
    spans = [(event.start, event.end) for event in events if event.label == label]
    return np.concatenate([sound[round(a * audio.rate) : round(b * audio.rate)] for a, b in spans]).std()


def test_simulated_heart_states_follow_the_cycle_and_the_sound():
    for recording in SimulatedHeart(subjects=4, recordings_per_subject=1).read().recordings:
        events, audio = recording.annotations, read_audio(recording.path)
        assert [event.label for event in events] == ["S1", "systole", "S2", "diastole"] * (len(events) // 4)
        assert level(audio, events, "S1") > 4 * level(audio, events, "diastole")


@pytest.mark.parametrize(("effect", "low", "high"), [(1.0, 0.9, 1.0), (0.0, 0.25, 0.75)])
def test_the_murmur_is_as_strong_as_asked(effect, low, high):
    recordings = SimulatedHeart(subjects=30, recordings_per_subject=1, effect=effect).read().recordings
    ratios = [
        np.divide(
            *(
                level(read_audio(r.path), r.annotations, state, above_hz=150)
                for state in ("systole", "diastole")
            )
        )
        for r in recordings
    ]
    assert low <= roc_auc_score([r.label == "present" for r in recordings], ratios) <= high


@pytest.mark.parametrize("channels", [1, 2])
def test_simulated_breath_has_its_channels_and_louder_inspirations(channels):
    (recording,) = SimulatedBreath(subjects=1, prevalence=0, channels=channels).read().recordings
    audio, events = read_audio(recording.path), recording.annotations
    assert soundfile.info(recording.path).channels == channels
    assert level(audio, events, "inspiration", above_hz=300) > level(
        audio, events, "expiration", above_hz=300
    )


def test_hls_cmds_matches_crackle_ids_to_files_and_counts_the_missing(workspace):
    (workspace / "LS").mkdir()
    for stem in ("M_FC_LUA", "F_CC_RLA", "M_N_RUA"):
        (workspace / "LS" / f"{stem}.flac").touch()
    (workspace / "LS.csv").write_text(
        "Gender,Lung Sound Type,Location,Lung Sound ID\nM,Fine Crackles,LUA,M_C_LUA\n"
        "F,Coarse Crackles,RLA,F_G_RLA\nM,Normal,RUA, M_N_RUA\nF,Normal,LUA,F_N_LUA\n"
    )
    listing = HlsCmds(root=str(workspace), labels="type").read()
    assert {r.path.stem: r.label for r in listing.recordings} == {
        "M_FC_LUA": "fine_crackles",
        "F_CC_RLA": "coarse_crackles",
        "M_N_RUA": "normal",
    }
    assert "Only 3 of the corpus's 50" in listing.notes[-1]
    with pytest.raises(InputError, match=r"HS\.csv"):
        HlsCmds(root=str(workspace), part="heart").read()


def test_the_real_hls_cmds(corpora):
    assert Counter(r.label for r in HlsCmds().read().recordings) == {"abnormal": 38, "normal": 12}
    mix, heart, lung = (HlsCmds(part=part).read().recordings for part in ("mix", "mix_heart", "mix_lung"))
    assert (
        [r.path.stem[1:] for r in mix] == [r.path.stem[1:] for r in heart] == [r.path.stem[1:] for r in lung]
    )
    assert (mix[0].path.stem[0], heart[0].path.stem[0], lung[0].path.stem[0]) == ("M", "H", "L")
