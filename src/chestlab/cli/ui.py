"""`chestlab ui`."""

import argparse
import os
import sys
import webbrowser


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5000, help="on 127.0.0.1 (default 5000)")
    parser.add_argument("--sweep", help="its name or the start of its id (default: the latest)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(args: argparse.Namespace) -> int:
    from chestlab.tracking import ui
    from chestlab.tracking.store import open_store
    from chestlab.tracking.views import opening_view

    store = open_store()
    if store.uri.startswith(("http://", "https://")):
        address = ui.runs_page(store, store.uri, opening_view(store, args.sweep))
        print(f"The tracking server has its own UI: {address}")
        _browse(address, args)
        return 0
    command = ui.server_command(store, args.port)
    address = ui.runs_page(store, f"http://{ui.HOST}:{args.port}", opening_view(store, args.sweep))
    print(f"Open {address} in a few seconds. Ctrl-C stops it.", flush=True)
    return ui.run_server(command, args.port, when_ready=lambda: _browse(address, args))


def _browse(address: str, args: argparse.Namespace) -> None:
    """Only for someone at a desktop: over SSH, Python would start a text browser in the terminal."""
    has_desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys()
    if has_desktop and sys.stdout.isatty() and not args.no_browser:
        webbrowser.open(address)
