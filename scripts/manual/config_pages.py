"""The reference of the config keys, from the files in conf/ and the docstrings of the classes they name."""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from chestlab.groups import RUN_GROUPS

NOT_SETTINGS = ("defaults", "hydra", "name", "_target_")
INTRODUCTION = """\
# Config keys

`GROUP=OPTION` chooses an option, and `GROUP.KEY=VALUE` changes one of its settings: see
[sweeps](../sweeps.md). Each group has a page, listed below the keys that belong to none.
"""


def pages(conf: Path) -> dict[str, str]:
    written = {"config.md": "\n".join([INTRODUCTION, *_table(conf / "config.yaml", "", {}), ""])}
    for folder in sorted(filter(Path.is_dir, conf.iterdir())):
        sections = [line for file in sorted(folder.glob("*.yaml")) for line in _option(folder.name, file)]
        written[f"config/{folder.name}.md"] = "\n".join([f"# {folder.name}", "", *sections])
    return written


def _option(group: str, file: Path) -> list[str]:
    text = file.read_text(encoding="utf-8")
    lines = [f"## {group}={file.stem}", ""]
    if group not in RUN_GROUPS:  # a preset, which is read best as it is written
        return [*lines, "```yaml", text.rstrip(), "```", ""]
    lines += [_plain(comment) + "." for comment in re.findall(r"^# (?!@package)(.+?)\.?$", text, re.M)[:1]]
    content = yaml.safe_load(text)
    if target := content.get("_target_"):
        lines += [f"Its class is {{py:obj}}`{target}`."]
    if "defaults" in content:
        lines += ["", "```yaml", yaml.safe_dump({"defaults": content["defaults"]}).rstrip(), "```"]
    return [*lines, "", *_table(file, f"{group}.", _parameters(target) if target else {}), ""]


def _table(file: Path, prefix: str, parameters: dict[str, str]) -> list[str]:
    text, rows = file.read_text(encoding="utf-8"), []
    for key, default, comment in _settings(yaml.compose(text), text.splitlines()):
        meaning = _plain(comment) or parameters.get(key, "")
        cells = [f"`{prefix}{key}`", default and f"`{default}`", meaning]
        rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return ["| key | default | meaning |", "| --- | --- | --- |", *rows] if rows else []


def _settings(mapping: yaml.MappingNode, lines: list[str]) -> Iterator[tuple[str, str, str]]:
    """Each dotted key with its default, and the comments above and beside it."""
    for key, value in mapping.value:
        if key.value in NOT_SETTINGS:
            continue
        first = row = key.start_mark.line
        while first > 1 and lines[first - 1].lstrip().startswith("#"):
            first -= 1
        above = " ".join(line.strip("# ") for line in lines[first:row])
        comment = f"{above} {lines[row].partition(' # ')[2]}".strip()
        if isinstance(value, yaml.MappingNode) and not value.flow_style:
            inner = list(_settings(value, lines))
            if comment and len(inner) > 1:
                yield f"{key.value}.*", "", comment
            for name, default, own in inner:
                yield f"{key.value}.{name}", default, own or (comment if len(inner) == 1 else "")
        else:
            yield key.value, " ".join(yaml.serialize(value).removesuffix("...\n").split()), comment


def _parameters(target: str) -> dict[str, str]:
    """From the Parameters sections of one of our classes and of its bases."""
    if not target.startswith("chestlab."):
        return {}
    described, component = {}, pkgutil.resolve_name(target)
    for owner in reversed(getattr(component, "__mro__", [component])):
        section = inspect.cleandoc(owner.__doc__ or "").partition("Parameters\n----------\n")[2] + "\n"
        for names, meaning in re.findall(r"^(\w[\w, ]*)\n((?: +.+\n)+)", section, re.M):
            described |= dict.fromkeys(names.split(", "), " ".join(meaning.split()))
    return described


def _plain(comment: str) -> str:
    """A comment is not Markdown, but for its backticks."""
    parts = re.split(r"(`[^`]*`)", comment)
    return "".join(part if part.startswith("`") else re.sub(r"([*_<\[-])", r"\\\1", part) for part in parts)
