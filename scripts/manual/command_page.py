"""The reference of the commands: what each prints for `--help`."""

import contextlib
import io
import os

from chestlab.cli.dispatch import COMMANDS, main


def pages() -> dict[str, str]:
    os.environ.update(COLUMNS="88", NO_COLOR="1")
    lines = ["# Commands", "", "| command | purpose |", "| --- | --- |"]
    lines += [f"| [`{name}`](#chestlab-{name}) | {purpose} |" for name, purpose in COMMANDS.items()]
    lines += ["", str(main.__doc__), "", "`KEY=VALUE` sets any of the [config keys](config.md)."]
    for name in COMMANDS:
        lines += ["", f"## chestlab {name}", "", "```text", _help(name), "```"]
    return {"commands.md": "\n".join(lines) + "\n"}


def _help(command: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([command, "--help"])
    return printed.getvalue().rstrip()
