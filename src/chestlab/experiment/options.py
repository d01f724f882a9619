"""The config groups and their options. Light to import, since `chestlab list` needs nothing else."""

from chestlab import workspace


def describe_options(group: str) -> dict[str, str]:
    """Each option, with the first comment of its file."""
    described = {}
    for name, file in workspace.options(group).items():
        lines = file.read_text(encoding="utf-8", errors="replace").splitlines()
        comments = [line.lstrip("# ") for line in lines if line.startswith("#") and "@package" not in line]
        described[name] = comments[0] if comments else ""
    return described
