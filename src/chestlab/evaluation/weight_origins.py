"""Where the weights came from that a pipeline did not learn from the study's own data."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from chestlab.components import TARGET

_SHIPPED = {
    "CoughNet": (
        "cough_net",
        "295 COUGHVID recordings (Orlandic et al. 2021) with the cough timings of Sharan (2023)",
        "simulated household sounds",
    ),
    "Heartbeat": (
        "heartbeat",
        "hearts of CirCor DigiScope and CinC 2016 without their diagnoses, and on HLS-CMDS and COUGHVID",
        "",
    ),
    "HeartNet": (
        "heart_net",
        "the annotated recordings of 287 patients of CirCor DigiScope (Oliveira et al. 2022)",
        "558 recordings of sets a, b and e of the PhysioNet/CinC Challenge 2016 (Liu et al. 2016)",
    ),
}


def weight_origins(part: object) -> list[str]:
    """A sentence for each pretrained network at any depth of some components, or of their config."""
    return list(dict.fromkeys(_origins(part)))


def _origins(part: object) -> Iterator[str]:
    if is_dataclass(part) and not isinstance(part, type):
        settings = {entry.name: getattr(part, entry.name, None) for entry in fields(part)}
        part = settings | {TARGET: type(part).__name__}
    elif type(part).__name__ == "Finetune":
        part = vars(part) | {TARGET: "Finetune"}
    if isinstance(part, Mapping):
        if origin := _origin(str(part.get(TARGET)).rpartition(".")[2], part):
            yield origin
        part = list(part.values())
    for inner in part if isinstance(part, list | tuple) else ():
        yield from _origins(inner)


def _origin(component: str, settings: Mapping[str, Any]) -> str | None:
    file = Path(str(settings.get("weights") or "")).name
    if component in _SHIPPED:
        name, data, later_data = _SHIPPED[component]
        if file:
            return f"{name} has weights from the file {file}, whose training data chestlab does not know."
        version = settings.get("weights_version", 1)  # a stored config may be older than the setting
        data += f", and on {later_data}" if version > 1 else ""
        return f"{name} has version {version} of the weights that ship with chestlab, trained on {data}."
    if component == "Yamnet":
        return (
            f"YAMNet has weights from the file {file}; Google trained it on AudioSet (Gemmeke et al. 2017)."
        )
    if component in ("Encoder", "Finetune"):
        use, source = (
            ("frozen", settings.get("model"))
            if component == "Encoder"
            else ("fine-tuned", settings.get("encoder"))
        )
        revision = f" (revision {settings['revision']})" if settings.get("revision") else ""
        return (
            f"An encoder is {use}, with weights from {source}{revision}, whose training data chestlab does "
            "not know."
        )
    if component != "Whisper":
        return None
    model = str(settings.get("model", "openai/whisper-tiny"))
    if not model.startswith("openai/"):
        return (
            f"Whisper's encoder is frozen, with weights from {model}, whose training data chestlab does not "
            "know."
        )
    return (
        f"Whisper's encoder is frozen, with the weights {model} (revision "
        f"{settings.get('revision') or 'main'}) of the Hugging Face Hub, which OpenAI trained on speech "
        "from the web (Radford et al. 2022)."
    )
