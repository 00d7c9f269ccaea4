"""Work that each release left on a tablet still opens and syncs."""

import json

import pytest

from screening.surveys.models import Photo, Revision
from tests.browser.tablet import Tablet
from tests.operations.test_released_formats import each_release

# Writes as that release did, without the app's own code.
AS_STORED = """({ drafts, photos }) => new Promise((resolve) => {
  const request = indexedDB.open("quakescreen", 1);
  request.onupgradeneeded = () =>
    ["drafts", "photos", "synced"].forEach((name) => request.result.createObjectStore(name));
  request.onsuccess = () => {
    const writing = request.result.transaction(["drafts", "photos"], "readwrite");
    for (const draft of drafts) {
      writing.objectStore("drafts").put(draft, draft.key);
      for (const { sha256 } of draft.photos) {
        const bytes = Uint8Array.from(atob(photos[sha256]), (char) => char.charCodeAt(0));
        writing.objectStore("photos").put(bytes.buffer, `${draft.key}/${sha256}`);
      }
    }
    writing.oncomplete = () => resolve(request.result.close());
  };
})"""


@each_release
@pytest.mark.parametrize("kept_in", ["the device", "a file"])
def test_unsent_work_of_a_release_opens_and_syncs(release, kept_in, new_page, screener):
    unsent = json.loads((release / "unsent.json").read_text())
    screener.public_id = unsent["drafts"][0]["owner"]["id"]
    screener.save()
    page = new_page(screener)
    if kept_in == "the device":
        page.evaluate(AS_STORED, unsent)
    tablet = Tablet(page)
    if kept_in == "a file":
        page.set_input_files("#load-file", release / "unsent.json")
        page.click("dialog button")
    tablet.shows("#sent", "FINISHED")
    page.click("#unsent a")
    [unfinished] = (each for each in unsent["drafts"] if each["state"] == "draft")
    tablet.finish(prefilled=unfinished["values"].get("structure") != "masonry")
    tablet.all_sent()
    stored = {each.building_code: each for each in Revision.objects.all()}
    assert (stored["FINISHED"].survey.building.score_tenths, stored["UNFINISHED"].pupils) == (1, 85)
    assert stored["FINISHED"].sketch
    assert stored["FINISHED"].overrides
    assert set(Photo.objects.values_list("sha256", flat=True)) == set(unsent["photos"])
