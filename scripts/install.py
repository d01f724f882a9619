"""Installs this clone in a virtual environment, as `make demo` and `make setup` do.

It uses the standard library alone, and fetches uv to do the work. PyPI's PyTorch for Linux brings several GB
of CUDA, so a Linux machine without an NVIDIA GPU gets a CPU build from elsewhere, or an error. timm needs
torchvision, which loads only beside the PyTorch that it was built for, so both come from the same place.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST, NEWEST = (3, 11), (3, 13)
TORCH_INDEX = os.environ.get("TORCH_INDEX", "https://download.pytorch.org/whl/cpu")
NOT_FOR_THE_DEMO = ("torch", "pytorch-lightning", "dvc", "librosa", "numba", "EMD-signal", "hmmlearn")
NO_CPU_BUILD = """\
No CPU build of PyTorch could be installed, so networks will not run. All else is in place. Choose one:
  make setup TORCH_INDEX=URL   a mirror of PyTorch's CPU index
  make setup TORCH=conda       conda-forge's CPU build, which needs micromamba on PATH
  make setup TORCH=pypi        PyPI's build, which runs on a CPU too but brings several GB of CUDA"""
NO_TORCHVISION = """\
timm needs torchvision from the same place as PyTorch, and no place had CPU builds of both for this Python.
Run this again with one of:
  --torch conda   conda-forge's builds, which need micromamba on PATH; try Python 3.11 or 3.12
  --torch pypi    PyPI's builds, in a new environment, which run on a CPU too but bring several GB of CUDA
or set TORCH_INDEX to a mirror of PyTorch's CPU index. Fine-tuning an audio encoder needs neither."""

Builds = tuple[str, ...]  # torch, and any package that is compiled against it


def run(*command: object, check: bool = True, quiet: bool = False) -> bool:
    """Whether the command succeeded. It prints its own progress and errors."""
    done = subprocess.run([str(word) for word in command], cwd=ROOT, capture_output=quiet)
    if check and done.returncode:
        sys.exit("The installation stopped at the error above. Run it again to go on from there.")
    return done.returncode == 0


def announce(step: str) -> None:
    print(f"==> {step}", flush=True)


@dataclass
class Environment:
    folder: Path
    lock: str  # relative to ROOT: pip and uv split some paths at spaces

    @property
    def python(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def ask(self, *arguments: str) -> str:
        return subprocess.run([self.python, *arguments], capture_output=True, text=True).stdout.strip()

    def installed(self, package: str) -> str:
        """Its version, or nothing."""
        return self.ask("-c", f"from importlib.metadata import version; print(version('{package}'))")

    def pinned(self, package: str) -> str:
        return re.findall(rf"^{package}==(\S+)", (ROOT / self.lock).read_text(encoding="utf-8"), re.M)[0]

    def create(self) -> None:
        if not (self.python.exists() and self.ask("-m", "pip", "--version")):
            announce(f"Making {self.folder} with Python {sys.version.split()[0]}")
            run(sys.executable, "-m", "venv", self.folder)
        self.pip("--quiet", "uv")

    def pip(self, *arguments: str, **options: bool) -> bool:
        settings = ("--disable-pip-version-check", "--no-compile", "--constraint", self.lock)
        return run(self.python, "-m", "pip", "install", *settings, *arguments, **options)

    def install(self, target: str, *, without: tuple[str, ...]) -> None:
        announce(f"Installing {target}" + (f" without {', '.join(without)}" if without else ""))
        # uv does not read pip's settings, where a site names its mirror.
        if mirror := os.environ.get("PIP_INDEX_URL") or self.ask(
            "-m", "pip", "config", "get", "global.index-url"
        ):
            os.environ.setdefault("UV_DEFAULT_INDEX", mirror)
        (excludes := self.folder / "left-out.txt").write_text("\n".join(without), encoding="utf-8")
        settings = ["--python", self.python, "--constraints", self.lock]
        settings += ["--excludes", os.path.relpath(excludes, ROOT)] if without else []
        run(self.python, "-m", "uv", "pip", "install", *settings, "--editable", target)

    def compile(self) -> None:
        """As pip would have, but on every core. Some packages ship files that do not compile, by design."""
        announce("Compiling, so that commands start quickly")
        packages = self.ask("-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
        run(self.python, "-m", "compileall", "-j0", packages, "src", check=False, quiet=True)


def torch_in_place(environment: Environment, builds: Builds) -> bool:
    """Whichever build was chosen before stays."""
    pinned = all(environment.installed(name).partition("+")[0] == environment.pinned(name) for name in builds)
    return pinned and (
        "torchvision" not in builds or environment.ask("-c", "import torchvision; print(1)") == "1"
    )


def cpu_wheels(environment: Environment, builds: Builds) -> list[str]:
    return [f"{name}=={environment.pinned(name)}+cpu" for name in builds]


def torch_from_pip(environment: Environment, builds: Builds) -> bool:
    """A CPU build that pip's own settings lead to."""
    wheels = cpu_wheels(environment, builds)
    found = environment.pip("--dry-run", "--no-deps", *wheels, check=False, quiet=True)
    return found and environment.pip(*wheels)


def torch_from_conda(environment: Environment, builds: Builds) -> bool:
    """conda-forge's build needs conda-forge's C++ library, so the environment moves onto its Python."""
    if not (micromamba := shutil.which("micromamba")):
        return False
    python = environment.ask("-c", "import sysconfig; print(sysconfig.get_python_version())")
    torch = environment.pinned("torch")
    # Outside the clone, since conda's Python does not start from a path that holds a quote.
    prefix = Path.home() / f".local/share/chestlab/python-{python}-torch-{torch}"
    announce(f"Taking it from conda-forge with micromamba, into {prefix}")
    verb = "install" if (prefix / "conda-meta").is_dir() else "create"
    # conda-forge does not build every release for every Python.
    packages = [f"python={python}", f"pytorch[version='>={torch}',build='cpu*']"]
    packages += [f"{name}[build='cpu*']" for name in builds if name != "torch"]
    channel = "--override-channels", "--channel", "conda-forge"
    if not run(micromamba, verb, "--yes", "--quiet", "--prefix", prefix, *channel, *packages, check=False):
        return False
    # A wheel from before would hide conda-forge's build. pip leaves alone what is outside the environment.
    run(environment.python, "-m", "pip", "uninstall", "--yes", *builds, check=False, quiet=True)
    for link in environment.python.parent.glob("python*"):
        if link.is_symlink():
            link.unlink()
    return run(
        prefix / "bin/python", "-m", "venv", "--system-site-packages", "--without-pip", environment.folder
    )


def torch_from_index(environment: Environment, builds: Builds) -> bool:
    announce(f"Taking it from {TORCH_INDEX}")
    wheels = cpu_wheels(environment, builds)
    # The index has few of the pinned versions of what PyTorch needs, so those come in a second step.
    found = environment.pip("--no-deps", "--index-url", TORCH_INDEX, *wheels, check=False)
    return found and environment.pip(*wheels)


CPU_SOURCES = {
    "auto": (torch_in_place, torch_from_pip, torch_from_conda, torch_from_index),
    "cpu": (torch_from_pip, torch_from_index),
    "conda": (torch_from_conda,),
}


def wants_pypi_torch() -> bool:
    has_gpu = shutil.which("nvidia-smi") is not None and run(
        "nvidia-smi", "--list-gpus", check=False, quiet=True
    )
    return sys.platform != "linux" or has_gpu


def main(argv: "list[str] | None" = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--demo", action="store_true", help="leave out the large packages that the demo does not use"
    )
    parser.add_argument("--extras", default="", metavar="A,B", help="from pyproject.toml")
    parser.add_argument("--torch", choices=[*CPU_SOURCES, "pypi"], default="auto", help="see docs/install.md")
    parser.add_argument("--venv", type=Path, default=ROOT / ".venv")
    parser.add_argument("--lock", default="requirements.lock", help="relative to the clone")
    args = parser.parse_args(argv)
    if sys.version_info < OLDEST:
        sys.exit("chestlab needs Python 3.11 to 3.13. Name one: make PYTHON=python3.13")
    if sys.version_info[:2] > NEWEST:
        announce("chestlab is tested on Python 3.11 to 3.13, and may not work on this newer one")

    environment = Environment(args.venv.resolve(), args.lock)
    if "%" in str(environment.folder):
        sys.exit(
            f"MLflow cannot run from {environment.folder}, whose path holds '%'. Add VENV=~/chestlab-env"
        )
    environment.create()
    target = f".[{args.extras}]" if args.extras else "."
    if args.demo:
        environment.install(target, without=NOT_FOR_THE_DEMO)
        return
    if args.torch == "pypi" or (args.torch == "auto" and wants_pypi_torch()):
        environment.install(target, without=())
    else:
        has_timm = "timm" in args.extras.split(",") or environment.installed("torchvision")
        builds = ("torch", "torchvision") if has_timm else ("torch",)
        environment.install(target, without=builds)
        announce("Installing PyTorch without CUDA, unless it is there already")
        if not any(source(environment, builds) for source in CPU_SOURCES[args.torch]):
            sys.exit(NO_TORCHVISION if has_timm else NO_CPU_BUILD)
    environment.compile()


if __name__ == "__main__":
    main()
