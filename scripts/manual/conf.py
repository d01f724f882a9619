"""Sphinx's settings. build.py gathers the pages and calls it."""

import inspect
import re

from sphinx.util.nodes import make_refnode

import chestlab
from chestlab.errors import DISCLAIMER

project = "chestlab"
release = chestlab.__version__
copyright = f"The chestlab authors. {DISCLAIMER}"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
myst_heading_anchors = 4
highlight_language = "text"

default_role = "py:obj"
add_module_names = False
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autosummary_generate = False
napoleon_google_docstring = False
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "examples/gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ("pictures.saved_pictures",),
    "download_all_examples": False,
    "notebook_extensions": set(),
    "min_reported_time": float("inf"),
    "show_signature": False,
    "write_computation_times": False,
}

html_theme = "furo"
html_title = f"chestlab {release}"
html_static_path = ["static"]
html_css_files = ["style.css"]
html_copy_source = False


def skip_member(app, what, name, member, skip, options):
    """Fields are described as parameters, and scikit-learn adds methods of its own to each estimator."""
    is_method = inspect.isroutine(member) or isinstance(member, property)
    return True if not is_method or re.fullmatch(r"set_\w+_request", name) else None


def link_short_name(app, environment, node, text):
    """Docstrings write `Pipeline`, whichever module they are in."""
    if node.get("refdomain") != "py":
        return None
    objects = environment.domains["py"].objects
    found = [entry for name, entry in objects.items() if name.endswith(f".{node['reftarget']}")]
    if len(places := {(entry.docname, entry.node_id) for entry in found if entry.objtype != "method"}) != 1:
        return None
    return make_refnode(app.builder, node.get("refdoc", environment.docname), *places.pop(), text)


def setup(app):
    app.connect("autodoc-skip-member", skip_member)
    app.connect("missing-reference", link_short_name)
