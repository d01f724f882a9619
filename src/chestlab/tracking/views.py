"""The saved view on which the MLflow UI opens: one sweep's runs, ranked, with columns and charts.

The UI keeps its saved views in tags of the experiment. tests/browser holds that it still reads ours.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from mlflow.exceptions import MlflowException

from chestlab.evaluation.main_metrics import main_metrics
from chestlab.groups import GROUPS
from chestlab.metrics.statistic import objective
from chestlab.tracking.names import storable_key
from chestlab.tracking.runs import Run
from chestlab.tracking.store import Store, store_errors
from chestlab.tracking.sweeps import find_sweep, latest_sweep
from chestlab.tracking.tags import KIND, PARENT, SAVED_VIEW

LATEST = "latest"

_ALWAYS_SHOWN = ("segmenter", "representation", "balancer", "model")
_OF_SEGMENTERS = ("f1", "precision", "recall")
_TRADE_OFFS = (("specificity", "sensitivity"), ("recall", "precision"))
_CURVES = ("by_fold/auroc", "validation_loss")
_MOST_SETTINGS = 4
_RUN_NAME = "attributes.`Run Name`"
_CREATED = "runDateAndNestInfo"  # which cannot be hidden, and begins with the run's status
_SECTION = "chestlab"


@store_errors()
def opening_view(store: Store, reference: str | None) -> str | None:
    """Save the view of the sweep that is named, or else of the latest, and give its key."""
    if not (sweep := find_sweep(store, reference) if reference else latest_sweep(store)):
        return None
    key = sweep.id[:8] if reference else LATEST
    try:
        save_view(sweep, key)
    except MlflowException as error:
        # Someone who may only read a team's server has the view that the last sweep left.
        if reference or error.get_http_status_code() != 403:
            raise
    return key


def save_view(sweep: Run, key: str = LATEST) -> None:
    title = "Latest sweep" if key == LATEST else f"Sweep {sweep.id[:8]}"
    view = {"name": title, "createdAt": sweep.started, "state": json.dumps(_state(sweep))}
    sweep.store.client.set_experiment_tag(sweep.store.experiment_id, SAVED_VIEW + key, json.dumps(view))


def _state(sweep: Run) -> dict[str, Any]:
    runs = [run for run in sweep.children() if run.params]
    measured = {name for run in runs for name in run.metrics}
    (ranked_by, *others), params = _metrics(sweep, runs), _params(runs)
    shortcut = [name for name in [f"shortcut_{ranked_by}"] if name in measured]
    widths = {_RUN_NAME: min(340, 50 + _width(*(run.name for run in runs))), _CREATED: 45}
    for name in (ranked_by, *shortcut, *others):
        widths[f"metrics.`{storable_key(name)}`"] = min(130, _width(name))
    for name in params:
        widths[f"params.`{storable_key(name)}`"] = min(160, _width(name, *(run.params[name] for run in runs)))
    widths |= {"attributes.`Dataset`": 170, "attributes.`Models`": 170}
    charts = _charts([ranked_by, *others], _varying(runs, params), measured)
    return {
        "searchFilter": f"tags.`{PARENT}` = '{sweep.id}'",
        "orderByKey": f"metrics.`{storable_key(ranked_by)}`",
        "orderByAsc": objective(ranked_by, 1.0) < objective(ranked_by, 0.0),
        "selectedColumns": [column for column in widths if column not in (_RUN_NAME, _CREATED)],
        "columnOrder": list(widths),
        "columnWidths": widths,
        "runsHiddenMode": "FIRST_20_RUNS",
        "compareRunSections": [
            {"uuid": _SECTION, "name": "This sweep", "display": True, "isReordered": True}
        ],
        "compareRunCharts": [
            chart | {"uuid": f"{_SECTION}{place}", "metricSectionId": _SECTION, "runsCountToCompare": 20}
            for place, chart in enumerate(charts)
        ],
        "isAccordionReordered": True,
    }


def _charts(metrics: Sequence[str], swept: Sequence[str], measured: set[str]) -> Iterator[dict[str, Any]]:
    """The UI adds one of its own for each other metric, in sections below."""
    ranked_by = storable_key(metrics[0])
    yield {"type": "BAR", "metricKey": ranked_by}
    if swept:
        yield {
            "type": "PARALLEL",
            "selectedParams": list(map(storable_key, swept)),
            "selectedMetrics": [ranked_by],
        }
    for across, up in _TRADE_OFFS:
        if across in metrics and up in metrics:
            axes = {"xaxis": {"key": across, "type": "METRIC"}, "yaxis": {"key": up, "type": "METRIC"}}
            yield {"type": "SCATTER", **axes}
    for curve in _CURVES:
        if curve in measured:
            yield {"type": "LINE", "metricKey": curve, "xAxisKey": "step", "scaleType": "linear"}


def _metrics(sweep: Run, runs: Sequence[Run]) -> list[str]:
    """The one that ranks the runs comes first."""
    if sweep.tags[KIND] == "segments":
        return list(_OF_SEGMENTERS)
    select = runs[0].params["metrics.select"] if runs else "matched_auroc"
    return main_metrics(select, {select, *(name for run in runs for name in run.metrics)})


def _params(runs: Sequence[Run]) -> list[str]:
    """The four groups, any other that was swept, and a few settings that differ under one option."""
    shared = [name for name in runs[0].params if all(name in run.params for run in runs)] if runs else []
    varying = _varying(runs, shared)
    groups = [group for group in GROUPS if group in varying or (group in _ALWAYS_SHOWN and group in shared)]
    settings = [name for name in varying if name not in GROUPS and name.partition(".")[0] not in varying]
    return [*groups, *sorted(settings)[:_MOST_SETTINGS]]


def _varying(runs: Sequence[Run], names: Sequence[str]) -> list[str]:
    return [name for name in names if len({run.params.get(name) for run in runs}) > 1]


def _width(*texts: str) -> int:
    """In pixels, for the longest."""
    return max(75, 26 + 7 * max(map(len, texts), default=0))
