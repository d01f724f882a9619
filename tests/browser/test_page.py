import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from chestlab import Audio, read_audio
from chestlab.errors import DISCLAIMER
from tests.audio.forms import by_libsndfile
from tests.explaining import planting
from tests.serving.running import running, train

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)

MARKUP = "<img src=x onerror=alert(1)>"
PIXELS = "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data"
LISTEN = """() => {
    const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function (...times) {
        window.played = [this.buffer.duration, ...times];
        start.apply(this, times);
    };
}"""


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    return train(tmp_path_factory.mktemp("served"))


@pytest.fixture(scope="module")
def address(trained):
    with running(trained[0]) as address:
        yield address


@pytest.fixture
def opened(page, address):
    page.goto(address)
    expect(page.locator("#drop")).to_be_visible()
    return page


def choose(page, content, name="cough.wav"):
    page.set_input_files("#file", {"name": name, "mimeType": "audio/wav", "buffer": content})


def shades(page, canvas):
    return page.eval_on_selector(canvas, f"canvas => new Set(({PIXELS})(canvas)).size")


def test_a_dropped_file_is_scored_and_drawn(opened, trained):
    screener, cough = trained
    drag = """bytes => {
        const dragged = new DataTransfer();
        dragged.items.add(new File([new Uint8Array(bytes)], "cough.wav"));
        return dragged;
    }"""
    opened.dispatch_event(
        "#drop", "drop", {"dataTransfer": opened.evaluate_handle(drag, list(cough.read_bytes()))}
    )
    expected = screener.predict(cough)
    expect(opened.locator("#verdict")).to_contain_text(f"Score {expected.score:.2f}")
    expect(opened.locator("#threshold")).to_contain_text(f"{screener.threshold:.2f}")
    for name in ("sensitivity", "specificity"):
        expect(opened.locator("#figures")).to_contain_text(
            f"{name.title()} {screener.card.metrics[name]:.0%}"
        )
    expect(opened.locator(".events button")).to_have_count(2 + len(expected.events))
    expect(opened.locator("footer")).to_contain_text(DISCLAIMER)
    expect(opened.locator("#simulated")).to_be_visible()
    assert shades(opened, ".waveform") > 3
    assert shades(opened, ".spectrogram") > 50
    assert shades(opened, ".curves canvas") > 3


def test_the_spectrogram_puts_a_tone_at_its_frequency(opened):
    top, brightest = opened.evaluate(f"""async () => {{
        const canvas = document.body.appendChild(document.createElement("canvas"));
        const tone = Float32Array.from({{ length: 16000 }}, (_, i) => Math.sin(Math.PI * i * 1500 / 8000));
        const top = (await import("./pictures.js")).drawSpectrogram(canvas, tone, 16000);
        const pixels = ({PIXELS})(canvas), {{ width, height }} = canvas;
        const reds = Array.from({{ length: height }}, (_, y) => pixels[4 * (y * width + (width >> 1))]);
        return [top, top * (1 - reds.indexOf(Math.max(...reds)) / height)];
    }}""")
    assert brightest == pytest.approx(1500, abs=100)
    assert top == 2000


def test_the_keyboard_alone_chooses_a_file_and_plays_an_event(opened, trained):
    opened.evaluate(LISTEN)
    with opened.expect_file_chooser() as chooser:
        for key in ("Tab", "Tab", "Enter"):
            opened.keyboard.press(key)
    chooser.value.set_files(trained[1])
    expect(opened.locator("#result")).to_be_focused()
    expect(opened.locator("#mattered button")).to_be_visible()
    for key in (*["Tab"] * 4, "Space"):
        opened.keyboard.press(key)
    first = trained[0].predict(trained[1]).events[0]
    assert opened.evaluate("played")[1:] == pytest.approx([0, first.start, first.duration])


def test_a_patients_recordings_are_one_case_and_the_planted_sound_is_shown_and_played(page, workspace):
    screener = planting.fitted(planting.sheet(workspace), pooling="max")
    clear = planting.write("clear.wav", planting.recording(3, ("decoy", 1)))
    whistle = planting.write("whistle.wav", planting.recording(4, ("decoy", 0.5), ("whistle", 2.8)))
    silent = planting.write("silent.wav", Audio(np.zeros(4000), 4000))
    with running(screener) as address:
        page.goto(address)
        page.evaluate(LISTEN)
        expect(page.locator("#drop")).to_be_visible()
        page.set_input_files("#file", [clear, silent])
        expect(page.locator("#mattered")).to_contain_text("came closest to “whistle”, in clear.wav")
        expect(page.locator(".finding").nth(1)).to_have_text(re.compile("Left out.*silent"))

        page.check("#same")
        page.set_input_files("#file", whistle)
        page.get_by_role("button", name="mattered most, in whistle.wav").click()
    expect(page.locator(".title")).to_have_text(["clear.wav", "silent.wav", "whistle.wav"])
    score = screener.predict_case([clear, whistle]).score
    expect(page.locator("#verdict")).to_contain_text(f"Score {score:.2f}: at or above")
    recording, _, start, seconds = page.evaluate("played")
    assert (recording, seconds) == pytest.approx((4, 1), abs=0.01)
    assert start + seconds / 2 == pytest.approx(3.0, abs=0.15)
    highest = page.locator(".curves canvas").last.evaluate(
        f"canvas => ({PIXELS})(canvas).findIndex((value, at) => at % 4 === 3 && value) / 4 / canvas.width % 1"
    )
    assert 2.75 < 4 * highest < 3.25


def test_the_microphone_records_and_is_scored(opened):
    opened.get_by_role("button", name="Record").click()
    stop = opened.get_by_role("button", name="Stop and score")
    expect(stop).to_be_visible()
    opened.wait_for_timeout(2500)
    stop.click()
    expect(opened.locator("#verdict")).to_have_text(re.compile(r"Score [01]\.\d\d"))
    expect(opened.locator(".length")).to_be_visible()
    assert float(opened.inner_text(".length").split()[0]) > 1


@pytest.mark.parametrize(
    ("content", "reason"),
    [(by_libsndfile(np.zeros(16_000)), "silent"), (b"text", "decoded")],
    ids=["silent", "text"],
)
def test_a_recording_that_cannot_be_judged_asks_for_another(opened, trained, content, reason):
    choose(opened, trained[1].read_bytes())
    expect(opened.locator("#result")).to_be_visible()
    choose(opened, content)
    expect(opened.get_by_role("alert")).to_have_text(re.compile(f"{reason}.*another recording"))
    expect(opened.locator("#result")).to_be_hidden()


def test_a_format_that_the_browser_cannot_decode_is_still_drawn(opened, trained):
    audio = read_audio(trained[1])
    with opened.expect_response("**/preview"):
        choose(opened, by_libsndfile(audio.samples, audio.rate, format="AIFF"))
    expect(opened.locator(".length")).to_have_text(f"{audio.duration:.1f} s")


def test_names_stay_text_behind_a_token_on_a_phone(page, trained):
    card = replace(trained[0].card, dataset=MARKUP, classes=(MARKUP, MARKUP), notes=[MARKUP])
    page.set_viewport_size({"width": 320, "height": 640})
    with running(replace(trained[0], card=card), token="a-test-token") as address:
        page.goto(address)
        page.fill("#token", "wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not the token")
        page.fill("#token", "a-test-token")
        page.keyboard.press("Enter")
        expect(page.locator("#drop")).to_be_visible()
        choose(page, trained[1].read_bytes(), name := MARKUP + "x" * 100)
        expect(page.locator("#name")).to_have_text(name)
        expect(page.locator("#mattered button")).to_be_visible()
    expect(page.locator("#about")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
