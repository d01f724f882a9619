"""Checks that the workspace's own store and a team's server must both pass."""

from chestlab.tracking import tags
from chestlab.tracking.runs import Run
from tests.support import shell

KEYS = ["age (years)", "age [years]", "age _years_", "auroc/Wheeze+Crackle", "auroc/Wheeze&Crackle", "auroc/"]
KEYS += ["auroc/..", "/a", "a//b", "", "é" * 300 + "a", "é" * 300 + "b"]


def assert_stores_any_text(store):
    parent = Run.create(store, "n" * 300, {"site (name)": "a\0b"})
    numbers = {key: float(place) for place, key in enumerate(KEYS)}
    texts = {key: str(number) for key, number in numbers.items()}
    for ending in "ab":
        with parent.child("n" * 300 + ending, {}) as run:
            run.log(params=texts | {"long": "v" * 9000 + ending}, metrics=numbers, tags=texts)
            run.log_dataset("d" * 600 + ending, "digest", {})
    first, second = parent.children()
    assert first.metrics == numbers
    assert texts.items() <= first.params.items() and texts.items() <= first.tags.items()
    assert first.name != second.name and len(first.name) == 250
    assert first.params["long"] != second.params["long"]
    datasets = {store.client.get_run(run.id).inputs.dataset_inputs[0].dataset.name for run in (first, second)}
    assert len(datasets) == 2
    assert "site (name)" in parent.refreshed().tags


def register_inside_run(store, version):
    """Another version of the same model, as chestlab 0.1 registered them."""
    source = f"{store.client.get_run(version.run_id).info.artifact_uri}/model"
    old = store.client.create_model_version(version.name, source, version.run_id, {tags.DATA: "digest"})
    return f"models:/{old.name}/{old.version}"


def collect_every_run(store, backend):
    for run in store.client.search_runs([store.experiment_id]):
        store.client.delete_run(run.info.run_id)
    said = shell("mlflow", "gc", f"--backend-store-uri={backend}", f"--tracking-uri={store.uri}")
    assert "permanently deleted" in said
