import io
import json
import os

from django.contrib.sessions.models import Session
from PIL import Image
from playwright.sync_api import expect

from fragility.scoring.serialise import table_as_dict
from fragility.scoring.table import load_table
from screening.register.models import Building, School
from screening.surveys.models import Photo, Policy, Revision, StoredTable, Survey
from tests.browser.tablet import PHOTOS, SURVEYS, Tablet, sha256
from tests.support.browser import sign_in
from tests.support.data import person, picture
from tests.support.site import wait_for

BREAK_WRITES = """() => {
  window.put = IDBObjectStore.prototype.put;
  IDBObjectStore.prototype.put = () => { throw new DOMException("lost", "UnknownError"); };
}"""


def test_closing_the_tab_offline_in_mid_word_loses_nothing(tablet):
    tablet.network(False)
    tablet.begin("A")
    tablet.photos("red")
    tablet.wall("front-0", "OPEN")
    tablet.page.click("#step-score")
    tablet.page.locator("#comments").press_sequentially("Crack at the st")
    address = tablet.page.url
    tablet.page.close()

    tablet.page = tablet.context.new_page()
    tablet.page.goto(address)
    tablet.page.reload()
    expect(tablet.page.locator("#comments")).to_have_value("Crack at the st")
    tablet.finish()
    tablet.network(True)
    tablet.all_sent()
    assert (Building.objects.get().verdict, Photo.objects.count()) == ("not_safe", 1)


def test_a_second_tab_takes_over_so_that_two_never_overwrite_each_other(tablet):
    tablet.begin("A")
    second = tablet.context.new_page()
    second.goto(tablet.page.url)
    expect(second.locator("#building_id")).to_have_value("A")
    tablet.shows("#view", "open in another tab")


def test_persistent_storage_is_requested_and_a_refusal_is_shown(tablet):
    tablet.context.add_init_script(
        "navigator.storage.persist = async () => { window.asked = true; return false; }"
    )
    tablet.page.reload()
    tablet.shows("#not-persistent", "may clear unsent work")
    assert tablet.page.evaluate("window.asked")


def test_a_full_store_is_shown_at_once_and_the_work_is_saved_when_there_is_room(
    new_page, schools, screener, live_server
):
    page = new_page(screener)
    devtools = page.context.new_cdp_session(page)
    devtools.send(
        "Storage.overrideQuotaForOrigin", {"origin": live_server.url, "quotaSize": 1_200_000}
    )
    tablet = Tablet(page)
    tablet.begin("A")
    Image.frombytes("RGB", (1600, 1600), os.urandom(3 * 1600**2)).save(noise := io.BytesIO(), "BMP")
    tablet.choose_photo("front_left", noise.getvalue())
    tablet.shows("#store-fault", "This device is full")
    assert tablet.stored("photos", "count") == 0
    with page.expect_download() as saved:
        page.click("#store-fault button")
    assert len(json.loads(saved.value.path().read_text())["photos"]) == 1

    devtools.send("Storage.overrideQuotaForOrigin", {"origin": live_server.url})
    expect(page.locator("#store-fault")).to_have_count(0)
    assert tablet.stored("photos", "count") == 1


def test_a_failed_store_is_shown_at_once_and_reopened(tablet, live_server):
    page = tablet.page
    tablet.begin("A")
    page.evaluate(BREAK_WRITES)
    page.fill("#pupils", "77")
    tablet.shows("#store-fault", "storage has failed")
    page.evaluate("() => { IDBObjectStore.prototype.put = window.put; }")
    expect(page.locator("#store-fault")).to_have_count(0)
    assert tablet.stored("drafts")[0]["values"]["pupils"] == "77"

    wipe = {"origin": live_server.url, "storageTypes": "indexeddb"}
    tablet.context.new_cdp_session(page).send("Storage.clearDataForOrigin", wipe)
    assert wait_for(lambda: tablet.stored("drafts"))[0]["values"]["pupils"] == "77"


def test_a_slow_write_that_succeeds_does_not_hide_a_later_one_that_failed(tablet):
    tablet.begin("A")
    outcome = tablet.page.evaluate(
        """async () => {
          const { saveDraft } = await import("/static/field/store.js");
          const { state } = await import("/static/field/state.js");
          const [draft] = state.drafts.values();
          let isHeld = true;
          const opened = await new Promise((done) => (indexedDB.open("quakescreen").onsuccess = done));
          const drafts = opened.target.result.transaction("drafts", "readwrite").objectStore("drafts");
          const hold = () => isHeld && (drafts.count().onsuccess = hold);
          hold();
          const slow = saveDraft(draft);
          await new Promise((begun) => setTimeout(begun));
          IDBObjectStore.prototype.put = () => { throw new DOMException("Broken", "UnknownError"); };
          const later = await saveDraft(draft);
          isHeld = false;
          return [await slow, later, state.storeFault];
        }"""
    )
    assert outcome == [True, False, "failed"]


def test_a_change_that_never_reached_the_store_is_recovered_from_the_journal(tablet):
    tablet.begin("A")
    tablet.page.evaluate(BREAK_WRITES)
    tablet.page.fill("#pupils", "77")
    address = tablet.page.url
    tablet.page.close()
    page = tablet.context.new_page()
    page.goto(address)
    expect(page.locator("#pupils")).to_have_value("77")


def test_a_lost_reply_then_an_edit_then_a_retry_store_one_survey(tablet):
    tablet.context.route(SURVEYS, lambda route: (route.fetch(), route.abort()))
    tablet.survey("A")
    tablet.shows("#unsent", "The connection broke")
    tablet.send()
    tablet.page.click("#unsent a")
    tablet.tap("change")
    tablet.wall("front-0", "OPEN")
    tablet.context.unroute_all(behavior="wait")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    survey = Survey.objects.get()
    assert (survey.revision.number, survey.competing_revisions, survey.building.verdict) == (
        2,
        [],
        "not_safe",
    )


def test_a_hotspots_own_page_is_not_taken_for_a_receipt(tablet):
    tablet.context.route(SURVEYS, lambda route: route.fulfill(status=200, body="<h1>Buy data</h1>"))
    tablet.survey("A")
    tablet.shows("#unsent", "The server could not be reached")
    assert len(tablet.stored("drafts")) == 1


def test_a_survey_is_sent_only_once_every_photo_is_confirmed(tablet):
    seen = []

    def drop_the_second(route):
        seen.append(sha256(route.request.post_data_buffer))
        route.abort() if len(set(seen)) > 1 and seen[-1] == seen[1] else route.continue_()

    tablet.context.route(PHOTOS, drop_the_second)
    tablet.survey("A", "red", "green", "blue")
    tablet.shows("#unsent", "The connection broke")
    assert (Photo.objects.count(), tablet.stored("photos", "count")) == (2, 3)
    tablet.context.unroute_all(behavior="wait")
    tablet.send()
    tablet.all_sent()
    assert set(Photo.objects.values_list("sha256", flat=True)) == set(seen)
    wait_for(lambda: tablet.stored("photos", "count") == 0)


def test_one_refused_photo_blocks_nothing_else(tablet, monkeypatch):
    monkeypatch.setattr("screening.surveys.photos.MOST_PIXELS", 10_000)
    tablet.network(False)
    tablet.begin("A")
    tablet.choose_photo("detail", picture(size=(500, 500)))
    expect(tablet.page.locator(".photo-grid img")).to_have_count(1)
    tablet.choose_photo("front_left", picture())
    expect(tablet.page.locator(".photo-grid img")).to_have_count(2)
    tablet.finish()
    tablet.survey("B", "green")
    tablet.network(True)
    tablet.shows("#sent", "B")
    tablet.shows("#unsent", "a photo was refused: The photo has over")
    assert (Building.objects.count(), Photo.objects.count()) == (2, 2)

    for target in ("#unsent a", "#step-frame", "figure:has(.problem) .enlarge"):
        tablet.page.click(target)
    tablet.tap("remove-photo", "confirm")
    expect(tablet.page.locator(".photo-grid img")).to_have_count(1)
    tablet.finish(prefilled=False)
    tablet.all_sent()


def test_work_goes_on_when_the_sign_in_expires_and_drains_after_signing_in(tablet, screener):
    tablet.network(False)
    tablet.survey("A", "red")
    Session.objects.all().delete()
    tablet.network(True)
    tablet.page.reload()
    tablet.shows("#expired", "You can go on working")
    tablet.survey("B")
    tablet.shows("#unsent", "Sign in to send it")
    tablet.page.click("#sign-in")
    sign_in(tablet.page, screener)
    tablet.all_sent()
    assert (Building.objects.count(), Photo.objects.count()) == (2, 1)


def test_signing_out_clears_synced_data_keeps_unsent_work_and_sends_it_as_nobody_else(
    tablet, screener
):
    page = tablet.page
    tablet.network(False)
    tablet.survey("A", "red")
    tablet.tap("menu", "sign-out", "confirm")
    tablet.shows("#view", "unsent surveys on this device: 1")
    wait_for(lambda: tablet.stored("synced", "count") == 0)
    assert (len(tablet.stored("drafts")), tablet.stored("photos", "count")) == (1, 1)
    tablet.network(True)
    wait_for(lambda: not Session.objects.exists())

    page.click("#sign-in")
    sign_in(page, person("screener", "colleague"))
    tablet.shows("#view", "unsent surveys on this device: 1")
    wait_for(lambda: tablet.stored("synced", "count") == 3)
    tablet.survey("B")
    tablet.shows("#sent", "B")
    assert list(Revision.objects.values_list("building_code", "author__username")) == [
        ("B", "colleague")
    ]

    page.goto("/")
    page.click(".person summary")
    page.click(".person button")
    page.wait_for_url("**/sign-in/?signed-out")
    wait_for(lambda: tablet.stored("synced", "count") == 0)
    sign_in(page, screener)
    page.goto("/field/")
    tablet.shows("#sent", "A")
    assert Revision.objects.get(building_code="A").author == screener


def test_two_tablets_edit_one_survey_and_a_person_chooses(tablet, new_tablet):
    tablet.survey("A")
    tablet.all_sent()
    other = new_tablet()
    for each, opening in ((tablet, "OPEN"), (other, "FW")):
        each.network(False)
        each.page.click("#sent a")
        each.tap("change")
        each.wall("front-0", opening)
        each.finish(prefilled=False)
    for each in (tablet, other):
        each.network(True)
        each.all_sent()
    other.shows("#returned", "Two versions")
    assert Building.objects.get().irregularities == "vertical plan"  # 0.8, against 1.0
    other.page.click("text=Choose a version")
    other.page.click("label:has-text('Version 2')")
    other.tap("next", "finish")
    other.all_sent()
    assert (Building.objects.get().irregularities, Survey.objects.get().competing_revisions) == (
        "open_ground_storey plan",
        [],
    )


def test_two_tablets_add_the_same_school_and_id_and_both_are_flagged(tablet, new_tablet):
    tablets = tablet, new_tablet(person("screener", "colleague"))
    for each in tablets:
        each.network(False)
        each.page.click("#start-typical")
        each.page.fill("#school-search", "Lake School")
        each.page.click("#add-school")
        each.page.select_option("#district", "LK-31")
        each.page.fill("#building_id", "GL/01")
        each.finish()
    for each in tablets:
        each.network(True)
        each.all_sent()
    tablets[1].shows("#sent", "Building ID used twice · School added twice")
    assert School.objects.filter(name="Lake School").count() == 2
    assert [building.doubts[:2] for building in Building.objects.all()] == [
        ["duplicate_id", "duplicate_school"]
    ] * 2


def test_a_draft_outlives_an_update_of_the_app_and_of_the_table(tablet, monkeypatch):
    page = tablet.page
    tablet.begin("A")
    tablet.photos("red")
    page.click("#step-score")
    tablet.shows("#live-score", "2.7")

    figures = table_as_dict(load_table()) | {"version": "next"}
    figures["basic_tenths"] = dict.fromkeys(figures["basic_tenths"], 9)
    StoredTable.objects.create(version="next", figures=figures)
    Policy.objects.create(pk=1, table_version="next")
    monkeypatch.setattr("screening.field.views.app_version", lambda: "next")
    page.reload()
    page.evaluate("navigator.serviceWorker.ready.then((worker) => worker.update()).then(() => {})")
    wait_for(lambda: page.evaluate("caches.keys()") == ["quakescreen-next"])
    wait_for(lambda: '"next"' in json.dumps(tablet.stored("synced")[1]))

    tablet.network(False)
    page.reload()
    tablet.shows("#live-score", "0.9")
    tablet.finish()
    tablet.network(True)
    tablet.all_sent()
    assert (Survey.objects.get().score.table_version, Photo.objects.count()) == ("next", 1)


def test_unsent_work_travels_by_file_and_arrives_once(tablet, new_tablet, tmp_path):
    tablet.network(False)
    tablet.survey("A", "red", "green")
    tablet.begin("unfinished")
    tablet.page.click("#home")
    with tablet.page.expect_download() as saved:
        tablet.page.click("#save-file")
    file, cut = saved.value.path(), tmp_path / "cut.json"
    cut.write_bytes(file.read_bytes()[:-40])

    stranger = new_tablet(person("screener", "colleague"))
    stranger.page.set_input_files("#load-file", file)
    stranger.shows("dialog", "another person's")
    office = new_tablet()
    office.page.set_input_files("#load-file", cut)
    office.shows("dialog", "not a whole file")
    office.page.keyboard.press("Escape")
    assert not Survey.objects.exists()
    office.page.set_input_files("#load-file", file)
    office.shows("#sent", "A")
    office.shows("#unsent", "unfinished")

    tablet.network(True)
    tablet.shows("#sent", "A")
    assert (Revision.objects.get().author.username, Photo.objects.count()) == ("screener", 2)


def test_a_survey_deleted_while_another_is_on_its_way_is_not_sent(tablet):
    held = []
    tablet.network(False)
    tablet.survey("A")
    tablet.survey("B")
    tablet.context.route(SURVEYS, lambda route: held.append(route), times=1)
    tablet.network(True)
    tablet.shows("#unsent", "Sending")
    tablet.page.click("#unsent li:has-text('Waiting') button")
    tablet.page.click("#confirm")
    held[0].continue_()
    tablet.all_sent()
    tablet.page.evaluate("import('/static/field/sync.js').then(({ sync }) => sync())")
    assert Building.objects.count() == 1


def test_a_newer_file_replaces_its_draft_but_never_a_separate_change(tablet, new_tablet):
    def saved_with(pupils):
        tablet.page.click("#unsent a")
        tablet.page.fill("#pupils", pupils)
        tablet.tap("home")
        with tablet.page.expect_download() as saved:
            tablet.tap("save-file")
        return saved.value.path()

    def after_loading(file):
        office.page.set_input_files("#load-file", file)
        office.page.click("dialog button")
        return sorted(draft["values"]["pupils"] for draft in office.stored("drafts"))

    office = new_tablet()
    tablet.begin("A")
    tablet.photos("red")
    tablet.tap("step-place", "home")
    first, second, third = map(saved_with, "123")
    assert [after_loading(file) for file in (first, second, first)] == [["1"], ["2"], ["2"]]
    assert office.stored("photos", "count") == 1
    office.page.click("#unsent a")
    office.page.fill("#pupils", "9")
    office.tap("home")
    assert after_loading(third) == ["3", "9"]
