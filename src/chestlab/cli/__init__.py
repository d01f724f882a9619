"""The `chestlab` command. Each subcommand is a module with ``add_arguments(parser)`` and ``run(args)``."""

from chestlab.cli.dispatch import main

__all__ = ["main"]
