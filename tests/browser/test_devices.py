"""Older tablets, iPads, phones and slow networks."""

import io
import os

import pytest
from PIL import Image
from playwright.sync_api import expect

from screening.surveys.models import Photo
from tests.browser.tablet import PHONE, PHOTOS, STEPS, Tablet
from tests.support.browser import overflows, serious_faults

# What Chrome 90 or iOS 15.0 lacks. ESLint and tsc hold new files to those versions as well.
AS_OLD = """
  delete window.structuredClone; delete AbortSignal.timeout; delete Navigator.prototype.locks;
  delete HTMLDialogElement.prototype.showModal; delete HTMLDialogElement.prototype.close;
  delete Array.prototype.at; delete Array.prototype.findLast; delete Object.hasOwn;
  delete Crypto.prototype.randomUUID; delete window.BroadcastChannel;
  window.createImageBitmap = () => Promise.reject(new TypeError("not a valid ImageOrientation"));
"""


def test_a_tablet_without_the_newer_features_surveys_and_sends(new_page, schools, screener):
    page = new_page(screener)
    page.context.add_init_script(AS_OLD)
    tablet = Tablet(page)
    tablet.survey("A", "red")
    tablet.all_sent()
    assert Photo.objects.count() == 1
    tablet.tap("start-like-last")
    page.fill("#pupils", "5")
    tablet.tap("home")
    page.click("#unsent button")
    tablet.tap("confirm")
    tablet.all_sent()
    expect(page.locator("dialog")).to_have_count(0)
    page.context.new_page().goto("/field/")
    tablet.shows("#view", "open in another tab")


@pytest.mark.parametrize(
    ("agent", "script"),
    [
        ("Mozilla/5.0 (Linux; Android 7.0) Chrome/89.0.4389.105", ""),
        ("Mozilla/5.0 (iPad; CPU OS 14_8 like Mac OS X)", "CSS.supports = () => false"),
    ],
)
def test_an_older_browser_is_told_so(new_page, screener, agent, script):
    page = new_page(screener, user_agent=agent)
    page.context.add_init_script(script)
    page.goto("/field/")
    expect(page.locator("#too-old")).to_be_visible()
    expect(page.locator("#view > :not(noscript)")).to_have_count(0)


def test_a_photo_gets_through_at_20_kbit_a_second_and_a_dead_line_is_given_up(tablet):
    page, held = tablet.page, []
    Image.frombytes("RGB", (1000, 800), os.urandom(2_400_000)).save(noise := io.BytesIO(), "BMP")
    tablet.begin("A")
    tablet.choose_photo("front_left", noise.getvalue())
    expect(page.locator(".photo-grid img")).to_have_count(1)
    tablet.context.route(PHOTOS, lambda route: held.append(route))
    page.clock.install()
    tablet.finish()

    def wait_for_upload(count):
        while len(held) < count:
            page.wait_for_timeout(50)
        return round(len(held[-1].request.post_data_buffer) * 8 / 20)

    needed_ms = wait_for_upload(1)
    assert needed_ms > 150_000
    page.clock.fast_forward(10 * needed_ms)
    tablet.shows("#unsent", "The network was too slow")
    tablet.send()
    page.clock.fast_forward(wait_for_upload(2))
    held[1].continue_()
    tablet.all_sent()
    assert (Photo.objects.count(), len(held)) == (1, 2)


def test_an_ipad_is_told_to_install_first(tablet):
    expect(tablet.page.locator("#install-first")).to_have_count(0)
    tablet.context.add_init_script("navigator.standalone = false")
    tablet.begin("A")
    tablet.tap("home")
    tablet.shows("#unsent", "Draft")
    tablet.page.reload()
    tablet.shows("#install-first", "Open it from there with a network, and sign in.")
    tablet.shows("#install-first", "first send your work here")


def test_on_a_phone_the_header_is_small_and_the_building_stays_in_view(new_tablet):
    tablet = new_tablet(viewport=PHONE)
    page = tablet.page
    tablet.begin("A")
    tablet.step("frame")
    for language in ("ta", "si", "en"):
        page.select_option("#language", language)
        steps = page.locator(".steps").bounding_box()
        assert steps["y"] + steps["height"] < PHONE["height"] / 5, language
    tablet.tap("storeys-3", "step-walls")
    for side in ("front", "rear"):
        tablet.tap(f"{side}-0")
        top, bottom = (page.locator(each).bounding_box() for each in (f"#{side}-2", ".wall-types"))
        bar = page.locator(".step-buttons").bounding_box()
        assert 0 <= top["y"] < bottom["y"] + bottom["height"] <= bar["y"]


CLIPPED = """[...document.querySelectorAll("#masthead small, .steps span, .steps, .step-buttons .page > *")]
    .filter((each) => each.scrollHeight > each.clientHeight + 1 || each.scrollWidth > each.clientWidth + 1)
    .map((each) => each.textContent)"""


@pytest.mark.parametrize(
    "taps",
    [
        ("storeys-3", "column_rows-3"),
        ("storeys-1", "column_rows-3"),
        ("structure-masonry", "storeys-1"),
    ],
    ids=["three storeys", "one storey", "masonry"],
)
def test_on_a_phone_no_step_is_over_three_screens_and_the_way_on_is_in_view(new_tablet, taps):
    tablet = new_tablet(viewport=PHONE)
    page, screens = tablet.page, {}
    tablet.network(False)
    tablet.begin("A")
    tablet.tap("step-frame", *taps)
    if "storeys-3" in taps:
        tablet.tap("step-walls", "front-2", "reach-building", "opening-HO")
    for language in ("ta", "si", "en"):
        page.select_option("#language", language)
        for step in STEPS:
            tablet.step(step)
            page.evaluate("document.fonts.ready.then(() => {})")
            height = page.evaluate("document.documentElement.scrollHeight")
            screens[language, step] = round(height / PHONE["height"], 2)
            expect(page.locator("#next, #finish")).to_be_in_viewport(ratio=1)
            assert (page.evaluate(CLIPPED), overflows(page)) == ([], False), (language, step)
    assert {name: length for name, length in screens.items() if length >= 3} == {}


def test_on_a_phone_the_short_form_is_under_three_screens(new_tablet):
    tablet = new_tablet(viewport=PHONE)
    tablet.visit("hill")
    tablet.tap("start-not-entered")
    for language in ("ta", "si", "en"):
        tablet.page.select_option("#language", language)
        tablet.page.evaluate("document.fonts.ready.then(() => {})")
        assert tablet.page.evaluate("document.documentElement.scrollHeight") < 3 * PHONE["height"]


def test_on_a_phone_danger_comes_first_and_a_picture_opens_on_a_tap(new_tablet):
    tablet = new_tablet(viewport=PHONE)
    page = tablet.page
    tablet.begin("A")
    tablet.step("hazards")
    expect(page.locator("#view input").first).to_have_id("danger_now-yes")
    expect(page.locator("#condition-help")).to_be_hidden()
    tablet.tap("condition-how", "condition-good")
    expect(page.locator(".field:has(#condition-help) img")).to_be_visible()
    assert serious_faults(page) == []
