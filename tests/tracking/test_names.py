from pathlib import Path

from hypothesis import example, given
from hypothesis import strategies as st
from mlflow.utils.validation import _validate_param

import chestlab
from chestlab.tracking import tags
from chestlab.tracking.names import storable_key
from chestlab.tracking.runs import search
from tests.support import quick
from tests.tracking.checks import assert_stores_any_text


@given(st.text() | st.text("./a+", max_size=300))
@example(".")
@example("a/" * 200)
@example("age\n")
def test_mlflow_takes_any_key(key):
    assert _validate_param(storable_key(key), "").key == storable_key(key)


def test_keys_that_mlflow_takes_are_unchanged():
    keys = ["by_fold/auroc", "model.C", "Größe in cm", "a:b", "x" * 250]
    assert list(map(storable_key, keys)) == keys


def test_any_text_is_stored_and_read_back(store):
    assert_stores_any_text(store)


def test_a_sweep_with_odd_keys_long_names_and_close_values(store):
    Path("conf").mkdir()
    config = (chestlab.workspace.TEMPLATE / "conf/config.yaml").read_text()
    Path("conf/config.yaml").write_text(f"{config}\nunits:\n  age (years): 1\n  age [years]: 2\n")
    outcome = chestlab.train(*quick(f"dataset.name={'n' * 600}", "model.C=0.1234567891,0.1234567892"))
    assert (len(outcome.ranking), outcome.failed) == (2, {})
    run = search(store, {tags.KIND: "train"})[0].children()[0]
    assert (run.params["units.age (years)"], run.params["units.age [years]"]) == ("1", "2")
    assert chestlab.load_model(outcome.model).card.dataset == "n" * 600
