"""`chestlab audit`."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="as for train, such as dataset=manifest dataset.path=clinic.csv; output=DIR writes audit.json",
    )


def run(args: argparse.Namespace) -> int:
    from chestlab.evaluation.audit import audit
    from chestlab.experiment.assembly import component
    from chestlab.experiment.config import compose
    from chestlab.experiment.workers import local_workers
    from chestlab.files import write_json
    from chestlab.screener.cache import Cache

    config = compose(args.overrides)
    with local_workers(config):
        result = audit(component(config, "dataset"), Cache.of_workspace())
    print(result.as_text())
    if config["output"] is not None:
        write_json(target := Path(str(config["output"])) / "audit.json", result.as_json())
        print(f"\nWrote {target}, which lists every file concerned.")
    elif any({"files", "groups"} & finding.details.keys() for finding in result.findings):
        print("\nAdd output=DIR to list every file concerned in DIR/audit.json.")
    return 0
