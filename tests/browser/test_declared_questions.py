"""A plain question reaches the tablet from its declaration, with no change to the app."""

from dataclasses import replace

from playwright.sync_api import expect

from screening.field import questions
from screening.field.assets import app_files
from screening.questions.kinds import Shape
from screening.surveys.models import Revision
from tests.browser.tablet import STEPS


def test_building_use_and_floor_area_are_asked_checked_stored_and_copied_as_declared(tablet):
    scripts = "".join(p.read_text() for p in app_files().values() if p.suffix == ".js")
    assert "building_use" not in scripts
    assert "floor_area" not in scripts
    page = tablet.page
    tablet.network(False)
    tablet.begin("A")
    page.get_by_label("Building use").select_option(label="Library")
    tablet.shows("#floor_area_m2-help", "Length times width")
    page.get_by_label("Floor area (m²)").fill("1")
    tablet.step("score")
    tablet.shows("#needed", "Floor area (m²): “1” is not between 2 and 50000")
    tablet.step("place")
    page.fill("#floor_area_m2", "405,5")
    tablet.finish()
    tablet.network(True)
    tablet.all_sent()
    stored = Revision.objects.get()
    assert (stored.building_use, stored.floor_area_m2) == ("library", 405.5)

    tablet.tap("start-like-last")
    expect(page.locator("#floor_area_m2")).to_have_value("405.5")
    expect(page.locator("#building_use")).to_have_value("")


def test_a_question_moves_shows_and_is_copied_as_its_declaration_says(new_tablet, monkeypatch):
    changed = replace(
        questions.QUESTIONS["building_use"],
        section=questions.QUESTIONS["storeys"].section,
        shown_when={"structure": ("timber",)},
        picture="img/logo.svg",
        repeats=True,
    )
    monkeypatch.setitem(questions.QUESTIONS, "building_use", changed)
    tablet = new_tablet()
    page = tablet.page
    tablet.network(False)
    tablet.begin("A")
    tablet.step("frame")
    expect(page.locator("#building_use")).to_have_count(0)
    tablet.tap("structure-timber")
    page.select_option("#building_use", "hall")
    expect(page.locator(".field:has(#building_use) img")).not_to_have_js_property("naturalWidth", 0)
    tablet.tap("structure-steel")
    expect(page.locator("#building_use")).to_have_count(0)
    tablet.tap("structure-timber", "home", "start-like-last", "step-frame")
    expect(page.locator("#building_use")).to_have_value("hall")


def test_every_number_brings_up_the_number_pad(tablet):
    tablet.begin("A")
    pads = {}
    for step in STEPS:
        tablet.step(step)
        pads |= tablet.page.evaluate(
            "Object.fromEntries([...document.querySelectorAll('input')].map((e) => [e.id, e.inputMode]))"
        )
    numbers = {
        name
        for name, question in questions.QUESTIONS.items()
        if name in pads and question.kind.shape in (Shape.NUMBER, Shape.WHOLE, Shape.NUMBERS)
    }
    assert len(numbers) > 15
    assert {pads[name] for name in (*numbers, "column_mm-2")} == {"numeric", "decimal"}
