"""The code and weights behind each DVC stage."""

import importlib.util
import shutil
from contextlib import chdir
from pathlib import Path

from chestlab import __version__, workspace
from chestlab.components import TARGET
from chestlab.experiment.assembly import component
from chestlab.experiment.config import Config
from chestlab.experiment.raw_data import texts_of
from chestlab.files import digest, write_json
from chestlab.groups import PIPELINE_GROUPS
from chestlab.own_code import own_files, weights_names
from chestlab.revisions import loaded_path, revision

FORMAT_VERSION = 1
COMPONENTS = (*PIPELINE_GROUPS, "evaluation")
GROUPS_OF_STAGE = {
    "segment": ("segmenter",),
    "features": ("segmenter", "representation"),
    "train": COMPONENTS,
}


def write_revisions(config: Config, folder: Path) -> None:
    """A file for each stage to depend on, which changes when the code or weights of its components do."""
    revisions = {group: digest(revision(component(config, group))) for group in COMPONENTS}
    stamps = {"format_version": FORMAT_VERSION, "chestlab": __version__}
    for stage, groups in GROUPS_OF_STAGE.items():
        write_json(folder / f"{stage}.json", stamps | {group: revisions[group] for group in groups})


def bring_weights(config: Config) -> None:
    """DVC's copy of a workspace holds only what git tracks: add the other files that components load."""
    if (home := workspace.home()) == Path.cwd():
        return
    settings = list(texts_of([config[group] for group in COMPONENTS]))
    with chdir(home):
        paths = [path for setting, text in settings if (path := loaded_path(text, setting))]
    for module in {text.rpartition(".")[0] for setting, text in settings if setting == TARGET}:
        if (spec := importlib.util.find_spec(module)) and spec.origin:
            sources = own_files(importlib.util.module_from_spec(spec))
            names = [(source.parent, name) for source in sources for name in weights_names(source)]
            paths += [place for folder, name in names for place in (Path(name), folder / name)]
    for path in paths:
        inside = Path(workspace.portable(path))
        if ".." not in inside.parts and not inside.exists() and (home / inside).exists():
            inside.parent.mkdir(parents=True, exist_ok=True)
            (shutil.copytree if (home / inside).is_dir() else shutil.copy2)(home / inside, inside)
