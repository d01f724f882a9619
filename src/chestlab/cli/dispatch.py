"""Choosing the subcommand, and turning errors into messages and exit statuses."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from chestlab import __version__
from chestlab.errors import DISCLAIMER, InputError, suggest
from chestlab.packages import missing_package

COMMANDS = {
    "train": "Evaluate a pipeline, or a sweep of them with -m, and register the best",
    "evaluate": "Test a finished model, or anyone's scores, on a labelled dataset",
    "adapt": "Fit a model's calibration and threshold to a new site",
    "audit": "Check a dataset and say what is wrong with it",
    "predict": "Score recordings with a trained model",
    "explain": "Show where in each recording a model finds its evidence",
    "segment": "Find coughs, heart sounds or breaths in recordings",
    "score-segments": "Score segmenters against a dataset's annotations",
    "report": "Write a sweep's report as one HTML file",
    "ui": "Open the MLflow UI on the latest sweep's runs",
    "serve": "Serve a model over HTTP, with a page to try it",
    "export": "Write a model as one ONNX graph, from waveform to scores",
    "fetch": "Download a public corpus",
    "list": "Show the options of each config group",
    "init": "Make a workspace; with --from, a config and commands for your own data",
    "stage": "Run one DVC stage from params.yaml, as dvc.yaml does",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 some runs or files failed, 2 bad usage or input, 130 interrupted."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    _escape_what_cannot_be_shown()
    try:
        if not arguments or arguments[0].startswith("-"):
            overview = _overview()
            overview.parse_args(arguments)
            overview.print_help()
            return 2
        return _run(arguments[0], arguments[1:])
    except InputError as error:
        print(f"chestlab: error: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        if not (advice := missing_package(error)):
            raise
        print(f"chestlab: error: {advice}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        sys.stdout = None  # the reader, such as `head`, has what it wanted; skip the flush at exit
        return 1
    except OSError as error:
        print(f"chestlab: error: {error}. Check the path, its permissions and free space.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("chestlab: interrupted.", file=sys.stderr)
        return 130


def _escape_what_cannot_be_shown() -> None:
    """As Python does on stderr. Otherwise an accent in a name ends the command on an ASCII terminal."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="backslashreplace")
        os.environ["PYTHONIOENCODING"] = f"{sys.stdout.encoding}:backslashreplace"  # for a launcher's jobs


def _run(name: str, arguments: list[str]) -> int:
    if name not in COMMANDS:
        raise InputError(f"There is no command '{name}'. {suggest(name, COMMANDS)}")
    # Only the chosen command is imported, which keeps start-up quick.
    command = importlib.import_module(f"chestlab.cli.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(prog=f"chestlab {name}", description=f"{COMMANDS[name]}.")
    command.add_arguments(parser)
    return int(command.run(parser.parse_intermixed_args(arguments)))


def _overview() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:16}{purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="chestlab",
        usage="chestlab COMMAND [-h] ...",
        description=f"Experiments in screening disease from chest sounds.\n\ncommands:\n{listing}",
        epilog=DISCLAIMER,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"chestlab {__version__}")
    return parser
