"""`chestlab ui`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5000, help="on 127.0.0.1 (default 5000)")


def run(args: argparse.Namespace) -> int:
    from chestlab.tracking import ui
    from chestlab.tracking.store import open_store

    store = open_store()
    if store.uri.startswith(("http://", "https://")):
        print(f"The tracking server has its own UI: {ui.runs_page(store, store.uri)}")
        return 0
    command = ui.server_command(store, args.port)
    print(
        f"Open {ui.runs_page(store, f'http://{ui.HOST}:{args.port}')} in a few seconds. Ctrl-C stops it.",
        flush=True,
    )
    return ui.run_server(command)
