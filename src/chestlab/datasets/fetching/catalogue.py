"""Where each corpus is published, and on what terms."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Archive:
    """A zip file, unless it is not ``zipped``. If it is ``wrapped``, a single folder at its top is dropped.

    ``mirrors`` are its other addresses, which are tried in turn if ``url`` fails.
    """

    url: str
    md5: str | None = None
    wrapped: bool = True
    mirrors: Sequence[str] = ()
    zipped: bool = True


@dataclass(frozen=True, kw_only=True)
class Release:
    """A corpus with either ``archives`` to download, or ``steps`` to follow by hand.

    Parameters
    ----------
    contents
        Patterns that must each match a file once it is unpacked.
    content_digest
        Of the names and bytes of those files. Unlike an archive's checksum, it holds when the host
        compresses the same commit differently.
    """

    credit: str
    terms: str
    archives: Sequence[Archive] = ()
    contents: Sequence[str] = ()
    content_digest: str | None = None
    steps: Sequence[str] = ()


_GITHUB = "https://github.com"
_CINC = "https://physionet.org/files/challenge-2016/1.0.0"
_ICBHI = "https://bhichallenge.med.auth.gr/sites/default/files/ICBHI_final_database"
_CIRCOR = "https://physionet.org/static/published-projects/circor-heart-sound"

CATALOGUE = {
    "covid19_cough": Release(
        credit="github.com/covid19-cough/dataset",
        terms="CC0 1.0",
        archives=[
            Archive(f"{_GITHUB}/covid19-cough/dataset/archive/cf494aec6d4f57f201fb22113ca634171f62440f.zip")
        ],
        contents=["metadata.json", "raw/*.mp3"],
        content_digest="239f354733f702d584afa821599445cf",
    ),
    "cough_events": Release(
        credit="Sharan 2023, github.com/roneelsharan/CoughSegmentation; audio from COUGHVID",
        terms="CC BY 4.0",
        archives=[
            Archive(
                f"{_GITHUB}/roneelsharan/CoughSegmentation/archive/7dfd8f2caece1e1de0b4855707f3d9fd7f7de056.zip"
            )
        ],
        contents=["Datasheet.xlsx", "Data/*.txt"],
    ),
    "coughvid": Release(
        credit="Orlandic et al. 2021, zenodo.org/records/7024894",
        terms="CC BY 4.0",
        archives=[
            Archive(
                "https://zenodo.org/records/7024894/files/public_dataset_v3.zip",
                md5="7c6cdf184748a2600538c331ba0ba718",
            )
        ],
        contents=["**/metadata_compiled.csv"],
    ),
    "circor": Release(
        credit="Oliveira et al. 2022, physionet.org/content/circor-heart-sound",
        terms="ODC-By 1.0",
        archives=[
            Archive(
                "https://physionet.org/content/circor-heart-sound/get-zip/1.0.3/",
                mirrors=[f"{_CIRCOR}/the-circor-digiscope-phonocardiogram-dataset-1.0.3.zip"],
            )
        ],
        contents=["training_data.csv", "training_data/*.wav"],
    ),
    "cinc2016": Release(
        credit="Liu et al. 2016, physionet.org/content/challenge-2016/1.0.0",
        terms="ODC-By 1.0, as third parties give it",
        archives=[Archive(f"{_CINC}/{name}.zip", wrapped=False) for name in ("training", "annotations")],
        contents=["training-?/REFERENCE.csv", "**/hand_corrected/*/*.mat"],
    ),
    "sprsound": Release(
        credit="Zhang et al. 2022, github.com/SJTU-YONGFU-RESEARCH-GRP/SPRSound",
        terms="unclear: GPL-3.0 on one copy, and CC BY on later releases",
        archives=[Archive(f"{_GITHUB}/SJTU-YONGFU-RESEARCH-GRP/SPRSound/archive/HEAD.zip")],
        contents=["**/train2022_json/*.json", "**/train2022_wav/*"],
    ),
    "icbhi": Release(
        credit="Rocha et al. 2019, bhichallenge.med.auth.gr",
        terms="free for research; it states no formal licence",
        archives=[
            Archive(f"{_ICBHI}/ICBHI_final_database.zip", wrapped=False),
            Archive(f"{_ICBHI}/ICBHI_challenge_train_test.txt", zipped=False),
            Archive(f"{_ICBHI}/ICBHI_Challenge_diagnosis.txt", zipped=False),
        ],
        contents=["**/1??_*.wav", "ICBHI_challenge_train_test.txt", "ICBHI_Challenge_diagnosis.txt"],
    ),
    "esc50": Release(
        credit="Piczak 2015, github.com/karolpiczak/ESC-50",
        terms="CC BY-NC 3.0: no commercial use",
        archives=[Archive(f"{_GITHUB}/karolpiczak/ESC-50/archive/master.zip")],
        contents=["meta/esc50.csv", "audio/*.wav"],
    ),
    "coswara": Release(
        credit="Sharma et al. 2020, github.com/iiscleap/Coswara-Data",
        terms="CC BY 4.0",
        steps=[
            f"git clone --depth 1 {_GITHUB}/iiscleap/Coswara-Data {{folder}}",
            "cd {folder} && mkdir Extracted_data",
            'for day in 20*/; do cat "$day"*.tar.gz.* | tar -xz -C Extracted_data; done',
        ],
    ),
    "hls_cmds": Release(
        credit="Torabi et al., data.mendeley.com/datasets/8972jxbpmp/3",
        terms="CC BY 4.0, as third parties give it",
        steps=[
            "Download the files at https://data.mendeley.com/datasets/8972jxbpmp/3 in a browser.",
            "Unpack them so that {folder} holds HS.csv, LS.csv, Mix.csv and the folders HS, LS and Mix.",
        ],
    ),
    "hf_lung": Release(
        credit="Hsu et al. 2021, gitlab.com/techsupportHF/HF_Lung_V1",
        terms="CC BY 4.0",
        steps=[
            "git clone --depth 1 https://gitlab.com/techsupportHF/HF_Lung_V1 {folder}",
            "Unpack any archives in it, so that train/ and test/ hold NAME.wav beside NAME_label.txt.",
        ],
    ),
}
