import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

import chestlab
from chestlab.cli import main
from chestlab.datasets import SimulatedCough
from tests.support import environment, quick

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=document.title=1>"


def test_the_report_needs_nothing_else_and_users_text_stays_text(store, page):
    recordings = SimulatedCough(subjects=24, effect=0.3).read().recordings
    rows = [
        f"{one.path},{one.label},{MARKUP}{one.subject},{MARKUP}{one.metadata['site']}" for one in recordings
    ]
    Path("clinic.csv").write_text("\n".join(["path,label,subject,site", *rows]))
    own = [
        "dataset=manifest",
        "dataset.path=clinic.csv",
        "dataset.confounders=[site]",
        f"dataset.name='{MARKUP}'",
    ]
    chestlab.train(*own, *quick("model=lda,logistic")[1:])
    Path("study.yaml").write_text(f"ethics: {MARKUP}")
    assert main(["report", "--audio"]) == 0

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(address := Path("report.html").absolute().as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert page.title() == f"{MARKUP}: screening report"
    assert f"Case {MARKUP}s0" in page.inner_text("#winner")
    assert MARKUP in page.inner_text("#reproduce dd")
    assert f"{MARKUP}clinic" in page.inner_text("#audit")
    widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
    assert len(widths) > 7
    assert min(widths) > 100
    page.wait_for_function("() => document.querySelector('audio').duration > 1")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_mlflow_ui_opens_on_the_latest_sweep_ranked_with_columns_and_charts(store, page):
    chestlab.train(*quick("model=naive_bayes"))
    outcome = chestlab.train(*quick("dataset.effect=0.3", "model=lda,logistic,knn"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = ["chestlab", "ui", "--port", str(port)]
    with subprocess.Popen(
        command, env=environment(), stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            for _ in range(240):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.5)
            page.set_default_timeout(90_000)
            page.set_viewport_size({"width": 2200, "height": 1000})  # the table draws only what is in sight
            page.goto(address)
            assert_first_view(page, outcome.ranking)

            page.locator("label:has(input[value=CHART])").click()
            page.get_by_text("This sweep").wait_for()
            page.get_by_text("specificity vs. sensitivity").wait_for()
            page.locator(".barlayer .point").nth(2).wait_for()

            page.get_by_role("link", name="Models", exact=True).first.click()
            page.get_by_text("simulated_cough (out of fold)").first.wait_for()
            page.get_by_text("none+mfcc+none+naive_bayes").first.wait_for()

            version = store.client.get_model_version_by_alias("simulated_cough", "champion")
            page.goto(f"{address.partition('?')[0]}/{version.run_id}/artifacts/plots/roc.png")
            page.wait_for_function("() => [...document.images].some(image => image.naturalWidth == 506)")
            assert version.tags["pipeline"] in page.inner_text("body")
        finally:
            os.killpg(server.pid, signal.SIGTERM)


def assert_first_view(page, ranking):
    def column(name):
        cells = (page.locator(f".ag-row[row-index='{row}'] [col-id='{name}']") for row in range(len(ranking)))
        return [cell.inner_text() for cell in cells]

    assert ranking.matched_auroc.is_unique
    assert column("params.`model`") == list(ranking.model)
    page.get_by_text(f"{len(ranking)} matching runs").wait_for()
    for metric in ("matched_auroc", "shortcut_matched_auroc", "auroc", "sensitivity", "specificity"):
        assert list(map(float, column(f"metrics.`{metric}`"))) == pytest.approx(list(ranking[metric]))
    for group in ("segmenter", "representation", "balancer"):
        assert column(f"params.`{group}`") == list(ranking[group])
    assert all("simulated_cough" in cell for cell in column("attributes.`Dataset`"))
    assert not page.get_by_role("link", name="Playground").count()  # which the GenAI mode has
