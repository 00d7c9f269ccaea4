import io
import re
from datetime import UTC, datetime

from django.core.files.storage import default_storage
from PIL import Image
from playwright.sync_api import expect

from screening.questions.columns import COLUMNS, DOUBT_COLUMNS, OVERRIDE_COLUMNS
from screening.register.models import Building
from screening.register.standing import Status
from screening.surveys.models import Photo, Revision, Survey
from screening.surveys.records import record_of
from screening.surveys.review import review_revision
from tests.browser.tablet import FIX, STEPS, WITH_GPS, Tablet
from tests.support.browser import overflows, serious_faults, sign_in
from tests.support.chromium import QUIET, chromium_path
from tests.support.data import HOSTILE, person, picture, put


def test_a_typical_building_takes_at_most_25_taps_offline(new_tablet):
    tablet = new_tablet(**WITH_GPS)
    page = tablet.page
    tablet.network(False)
    page.reload()
    page.evaluate("window.taps = 0; addEventListener('pointerdown', () => taps++, true)")
    page.tap("#start-blank")
    for box, text in (("school-search", "23"), ("building_id", "KD/09/01/S02"), ("pupils", "120")):
        page.tap(f"#{box}")
        page.keyboard.type(text)
        if box == "school-search":
            page.tap(".choices button")
    for target in (
        *("gps", "next", "storeys-2", "column_rows-2", "next"),
        *("front-0", "reach-building", "thickness-SW", "opening-CW", "rear-1", "opening-HO"),
    ):
        page.tap(f"#{target}")
    tablet.shows("#live-score", "0.8")
    tablet.shows("#table-sum", "Front and rear walls differ on the first floor−0.9")
    for target in ("next", "condition-fair", "none-seen", "next", "finish"):
        page.tap(f"#{target}")
    assert 15 < page.evaluate("taps") <= 25

    tablet.shows("#unsent", "when there is a network")
    tablet.network(True)
    tablet.all_sent()
    building = Building.objects.get()
    assert (building.school.census_no, building.score_tenths, building.pupils) == ("00023", 8, 120)
    assert (building.latitude, building.survey.revision.gps_accuracy_m) == (7.29, 8)


def test_every_column_of_the_sheet_is_on_the_form_and_survives_an_edit(tablet, api):
    typed = {
        name: column.example
        for name, column in COLUMNS.items()
        if name not in (*OVERRIDE_COLUMNS, *DOUBT_COLUMNS)
    }
    typed |= {
        "school": "Hill School",
        "census_no": "23",
        "override_plan": "no: why: not",
        "year_built": "20014",
    }
    before = put(api, sketch=[[1, 2, 3, 4]], **typed)
    page, found = tablet.page, set()
    tablet.change(before["id"])
    for step in STEPS:
        tablet.step(step)
        found |= set(
            page.eval_on_selector_all(
                "input, select, textarea", "(all) => all.map((e) => e.name || e.id)"
            )
        )
    by_other_means = {
        "school",
        "census_no",
        "district",
        *DOUBT_COLUMNS,
        "gps_accuracy_m",
        "typology",
        "front_walls",
        "rear_walls",
    }
    assert (
        set(COLUMNS) - {name.replace("override-", "override_") for name in found} == by_other_means
    )
    tablet.shows("#live-score", f"{before['score']:.1f}")

    page.fill("#comments", "Changed")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    after = api.get(f"/api/v1/surveys/{before['id']}/").json()
    assert (after["row"], after["sketch"]) == (
        before["row"] | {"comments": "Changed"},
        [[1, 2, 3, 4]],
    )


def test_what_an_import_did_not_understand_stands_through_an_edit(tablet, api):
    before = put(api, **{"Pillar cracks?": "severe"})
    tablet.change(before["id"])
    tablet.step("score")
    tablet.shows("body", "may bear on safety: Pillar cracks?: severe.")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    assert api.get(f"/api/v1/surveys/{before['id']}/").json()["assessment"] == "needs_engineer"


def test_the_next_building_starts_like_the_last_but_with_its_own_facts(new_tablet):
    tablet = new_tablet(**WITH_GPS)
    page = tablet.page
    tablet.begin("A")
    page.click("#gps")
    tablet.shows("#gps-status", "Within 8 m")
    tablet.wall("front-0", "OPEN")
    tablet.photos("red")
    tablet.finish()
    tablet.all_sent()

    page.click("#start-like-last")
    expect(page.locator("#latitude")).to_have_value("")
    tablet.context.set_geolocation(FIX | {"accuracy": 400})
    page.click("#gps")
    tablet.shows("#gps-status", "Poor fix: within 400 m")
    page.fill("#latitude", "7°17'24\"N")
    page.fill("#building_id", "a")
    tablet.shows("#view", "Another building has this ID")
    page.fill("#building_id", "B")
    page.click("#step-score")
    expect(page.locator("#finish")).to_be_disabled()
    tablet.finish()
    tablet.all_sent()
    second = Revision.objects.get(building_code="B")
    assert (
        record_of(second).front_walls
        == record_of(Revision.objects.get(building_code="A")).front_walls
    )
    assert (second.photos, second.latitude, second.gps_accuracy_m) == ([], 7.29, None)


def test_an_unfinished_wall_gives_no_score_and_an_override_needs_its_reason(tablet):
    page = tablet.page
    tablet.begin("A", school="මුහුද")
    page.click("#step-frame")
    page.click("#storeys-3")
    page.click("#step-walls")
    tablet.shows("#view", "Still needed")
    expect(page.locator("#live-score")).to_have_count(0)
    tablet.wall("front-2", "CW")
    page.click("#rear-2")
    page.click("#reach-building")
    page.click("#opening-CW")
    page.check("#walls-checked")
    tablet.no_hazards()
    for target in ("step-score", "overrides", "override-short_column-yes"):
        page.click(f"#{target}")
    expect(page.locator("#finish")).to_be_disabled()
    page.fill("#reason-short_column", "Stair landing")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    assert (Building.objects.get().score_tenths, "override" in Building.objects.get().doubts) == (
        22,
        True,
    )


def test_a_masonry_classroom_is_scored_by_p154_with_a_sketch(tablet):
    page = tablet.page
    tablet.begin("A")
    for target in (
        "step-frame",
        "structure-masonry",
        "storeys-1",
        "p154_modifiers-plan_irregularity",
        "draw",
    ):
        page.click(f"#{target}")
    page.locator("#sketch").drag_to(
        page.locator("#sketch"),
        source_position={"x": 20, "y": 20},
        target_position={"x": 256, "y": 154},
    )
    page.click("#step-score")
    tablet.shows(".verdict-card", "Needs an engineer")
    tablet.tap("evidence")
    shown = page.inner_text("#p154-score")
    tablet.tap("step-walls", "no-gable")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    assert (Building.objects.get().p154_type, Building.objects.get().p154_tenths / 10) == (
        "URM",
        float(shown),
    )
    (stroke,) = Revision.objects.get().sketch
    assert abs(stroke[-2] - 500) + abs(stroke[-1] - 300) < 6


def test_photos_are_shrunk_and_upright_in_all_eight_orientations(tablet):
    upright = Image.new("RGB", (2000, 1000), "white")
    upright.paste("red", (0, 0, 1000, 500))
    upright.paste("blue", (1000, 0, 2000, 500))
    turn = Image.Transpose
    # How a camera would have stored the picture for each tag.
    stored = (
        None,
        turn.FLIP_LEFT_RIGHT,
        turn.ROTATE_180,
        turn.FLIP_TOP_BOTTOM,
        turn.TRANSPOSE,
        turn.ROTATE_90,
        turn.TRANSVERSE,
        turn.ROTATE_270,
    )
    tablet.begin("A")
    for tag, change in enumerate(stored, 1):
        upright.paste((0, 20 * tag, 0), (0, 500, 1000, 1000))
        exif, file = Image.Exif(), io.BytesIO()
        exif[0x0112] = tag
        (upright if change is None else upright.transpose(change)).save(file, "JPEG", exif=exif)
        tablet.choose_photo("detail", file.getvalue())
        expect(tablet.page.locator(".photo-grid img")).to_have_count(tag)
    tablet.choose_photo("detail", b"not a picture")
    tablet.shows("dialog", "cannot read that file as a photo")
    tablet.page.keyboard.press("Escape")
    tablet.finish()
    tablet.all_sent()
    assert Photo.objects.count() == 8
    for photo in Photo.objects.all():
        with default_storage.open(photo.path) as file:
            image = Image.open(io.BytesIO(file.read()))
        assert (image.size, dict(image.getexif())) == ((1600, 800), {})
        assert image.getpixel((400, 200))[0] > 240 > 20 > image.getpixel((1200, 200))[0]


def test_a_screener_finds_only_their_area_and_assignments(new_tablet, api):
    local = person("screener", "local", districts=["Ampara"])
    local.assigned_schools.add(put(api, school="Far School", district="Galle")["school_id"])
    tablet = new_tablet(local)
    tablet.network(False)
    tablet.page.click("#start-blank")
    tablet.shows(".choices", "Far School")
    tablet.page.fill("#school-search", "hill")
    tablet.shows(".choices", "No school in your area matches")


def test_the_date_is_the_day_in_colombo(new_page, schools, screener):
    for zone in ("Asia/Colombo", "UTC"):
        page = new_page(screener, timezone_id=zone)
        page.clock.set_fixed_time(datetime(2026, 3, 24, 18, 33, tzinfo=UTC))
        tablet = Tablet(page)
        tablet.survey(zone)
        tablet.all_sent()
    assert [str(each.surveyed_on) for each in Revision.objects.all()] == ["2026-03-25"] * 2


def test_a_returned_survey_reaches_the_tablet_with_its_comment_as_text(tablet, reviewer):
    tablet.survey(HOSTILE[:60])
    tablet.all_sent()
    review_revision(Survey.objects.get().revision_id, Status.RETURNED, HOSTILE, by=reviewer)
    tablet.send()
    tablet.shows("#returned", HOSTILE)
    tablet.network(False)
    tablet.page.click("#returned a")
    tablet.tap("change")
    tablet.shows(".notice.warning", HOSTILE)
    tablet.wall("rear-0", "HO")
    tablet.finish(prefilled=False)
    tablet.network(True)
    tablet.shows("#sent", "Awaiting review")
    assert (Survey.objects.get().revision.number, Survey.objects.get().competing_revisions) == (
        2,
        [],
    )


def test_each_step_is_accessible_and_fits_tablets_and_phones(tablet):
    page = tablet.page

    def check(name):
        for width, height in ((1280, 800), (360, 740), (800, 1280)):
            page.set_viewport_size({"width": width, "height": height})
            assert not overflows(page), (name, width)
        assert serious_faults(page) == [], name

    tablet.begin("A")
    check("place")
    tablet.choose_photo("front_left", picture())
    expect(page.locator(".photo-grid img")).to_have_count(1)
    for name, targets in {
        "frame": ("measurements", "general", "engineer"),
        "walls": ("step-walls", "wall-measurements", "guide"),
        "picker": ("front-0",),
        "hazards": ("opening-OPEN", "step-hazards"),
        "score": ("step-score", "evidence", "overrides"),
        "outbox": ("home",),
    }.items():
        for target in targets:
            page.click(f"#{target}")
        check(name)


def test_the_app_is_installable(browser, live_server, schools, screener, tmp_path):
    """In the whole browser: the headless shell installs nothing, so it objects to nothing."""
    with browser.browser_type.launch_persistent_context(
        tmp_path, executable_path=chromium_path(), args=QUIET, base_url=live_server.url
    ) as context:
        page = context.new_page()

        def objections():
            answer = context.new_cdp_session(page).send("Page.getInstallabilityErrors")
            return [each["errorId"] for each in answer["installabilityErrors"]]

        page.goto("/sign-in/")
        assert "no-manifest" in objections()
        sign_in(page, screener)
        Tablet(page)
        assert objections() == []
        for icon in page.request.get("/field/manifest.json").json()["icons"]:
            assert page.request.get(icon["src"]).ok


def test_without_https_the_page_says_so_and_still_sends(
    browser, live_server, schools, screener, settings
):
    settings.ALLOWED_HOSTS = ["school.test"]
    rules = ["--host-resolver-rules=MAP school.test 127.0.0.1", "--no-proxy-server"]
    plain = browser.browser_type.launch(executable_path=chromium_path(), args=QUIET + rules)
    tablet = Tablet.__new__(Tablet)
    tablet.page = plain.new_page()
    tablet.page.goto(live_server.url.replace("localhost", "school.test") + "/field/")
    sign_in(tablet.page, screener)
    tablet.shows("#insecure", "not on HTTPS, so offline mode")
    tablet.shows("#network", "Online")
    tablet.page.wait_for_load_state("networkidle")
    tablet.survey("A")
    tablet.all_sent()
    assert "Ready for offline" not in tablet.page.inner_text("#network")
    plain.close()


def test_the_language_can_be_changed_with_no_network(tablet):
    tablet.network(False)
    tablet.begin("A")
    tablet.wall("front-0", "OPEN")
    for language, script in (("si", "[\u0d80-\u0dff]"), ("ta", "[\u0b80-\u0bff]")):
        tablet.page.select_option("#language", language)
        tablet.page.reload()
        expect(tablet.page.locator(".verdict-card")).to_contain_text(re.compile(script))
        bold = (
            "(text) => document.fonts.load('bold 1em Noto Script', text).then((all) => all.length)"
        )
        assert tablet.page.evaluate(bold, tablet.page.inner_text(".verdict-card")) == 1
        for step in STEPS:
            tablet.step(step)
            assert not re.search(r"\b(the|and|wall|floor)\b", tablet.page.inner_text("#view"))
            tablet.page.set_viewport_size({"width": 360, "height": 740})
            assert not overflows(tablet.page)


def test_a_name_in_devanagari_has_its_font_with_no_network(tablet):
    tablet.network(False)
    tablet.page.reload()
    tablet.begin("क्षितिज")
    tablet.step("frame")
    loaded = "(text) => document.fonts.load('bold 1em Noto Script', text).then((all) => all.length)"
    tablet.shows("h1", "क्षितिज")
    assert tablet.page.evaluate(loaded, "क्षितिज") == 1


def test_a_measured_double_brick_must_be_chosen_on_the_walls(tablet):
    tablet.begin("A")
    for target in ("step-walls", "walls-checked", "wall-measurements"):
        tablet.page.click(f"#{target}")
    tablet.page.fill("#wall_mm", "225")
    tablet.page.click("#step-score")
    tablet.shows("#needed", "to match the measured thickness")
    expect(tablet.page.locator("#finish")).to_be_disabled()
