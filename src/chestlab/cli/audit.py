"""`chestlab audit`."""

import argparse
from pathlib import Path

from chestlab.cli.arguments import add_overrides, announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_overrides(
        parser, "as for train, such as dataset=manifest dataset.path=clinic.csv; output=DIR writes audit.json"
    )


def run(args: argparse.Namespace) -> int:
    announce()
    from chestlab.evaluation.audit import audit
    from chestlab.experiment.assembly import component
    from chestlab.experiment.config import compose
    from chestlab.experiment.workers import local_workers
    from chestlab.files import write_json
    from chestlab.outputs import Outputs
    from chestlab.screener.cache import Cache

    config = compose(args.overrides)
    with local_workers(config):
        result = audit(component(config, "dataset"), Cache.of_workspace())
    print(result.as_text())
    if config["output"] is not None:
        with Outputs(args.overwrite).replacing(target := Path(str(config["output"])) / "audit.json") as draft:
            write_json(draft, result.as_json())
        print(f"\nWrote {target}, which lists every file concerned.")
    elif any({"files", "groups"} & finding.details.keys() for finding in result.findings):
        print("\nAdd output=DIR to list every file concerned in DIR/audit.json.")
    return 0
