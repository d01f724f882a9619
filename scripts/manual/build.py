"""`make docs`: gathers the manual's pages, writes its reference, runs its examples and builds the site.

The pages are plain Markdown that reads well in the repository. What only a site needs is added to a copy.
"""

import shutil
import sys
from pathlib import Path

import api_pages
import command_page
import config_pages
import navigation
import written_pages
from sphinx.cmd.build import main as sphinx_build

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = ROOT / "build" / "manual"


def main(options: list[str]) -> int:
    """``options`` go to Sphinx: ``-D plot_gallery=0`` leaves the examples unrun."""
    if BUILD.exists():
        shutil.rmtree(BUILD)
    source, site = BUILD / "source", BUILD / "html"
    written_pages.gather(ROOT, source)
    for name, text in (api_pages.pages() | command_page.pages() | config_pages.pages(ROOT / "conf")).items():
        (page := source / "docs/reference" / name).parent.mkdir(parents=True, exist_ok=True)
        page.write_text(text, encoding="utf-8")
    navigation.add(source)
    # Examples write files beside themselves, so copies of them are run.
    shutil.copytree(ROOT / written_pages.GALLERY, BUILD / "examples")

    strict = ["--quiet", "--fail-on-warning", "--conf-dir", str(HERE), "--doctree-dir", str(BUILD / "trees")]
    if not (status := sphinx_build([*strict, *options, str(source), str(site)])):
        print(f"The manual is at {(site / 'index.html').as_uri()}")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
