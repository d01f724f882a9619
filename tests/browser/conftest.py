import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.audio.forms import by_libsndfile, sound

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """The Chromium on PATH. Its microphone plays bursts of noise."""
    executable = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if executable is None:
        pytest.fail("The browser tests need Chromium on PATH, such as Debian's package chromium.")
    (heard := tmp_path_factory.mktemp("microphone") / "bursts.wav").write_bytes(by_libsndfile(sound(5)))
    microphone = [
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        f"--use-file-for-fake-audio-capture={heard}",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=[*QUIET, *microphone])


@pytest.fixture
def page(browser):
    """A new tab. The test fails if a script throws, opens a dialog, or asks another host for anything."""
    faults = []

    def refuse(route):
        faults.append(f"outside resource: {route.request.url}")
        route.abort()

    with browser.new_context(viewport={"width": 900, "height": 900}) as context:
        context.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1", "localhost"), refuse)
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(f"dialog: {dialog.message}"), dialog.dismiss()))
        yield page
    assert not faults
