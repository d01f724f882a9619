"""`chestlab train`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "overrides", nargs="*", metavar="KEY=VALUE", help="such as model=cnn; see `chestlab list`"
    )
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of KEY=A,B values"
    )
    parser.add_argument("-c", "--cfg", choices=["job"], help="print the first job's config and run nothing")


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.config import as_yaml, plan

    planned = plan(args.overrides, multirun=args.multirun)
    if args.cfg:
        print(as_yaml(planned.first), end="")
        return 0

    # After planning, so that a mistyped option is answered before the slow imports.
    from chestlab.experiment.workers import local_workers
    from chestlab.parallel import importing

    workers = local_workers(planned.first, shared=not planned.runs_here)
    with workers, importing(in_workers=["chestlab.evaluation.folding", "matplotlib.figure"]):
        # Early, since skops looks for each of its functions in every module that was imported before it.
        import scipy.special  # noqa: F401

        from chestlab.experiment.sweep import run_sweep
        from chestlab.screener.cache import Cache
        from chestlab.screener.storage import skops_io
        from chestlab.tracking.store import import_backend

        # These would otherwise wait for their first use, with the workers idle.
        import_backend()
        skops_io()

    return 1 if run_sweep(planned, Cache.of_workspace()).failed else 0
