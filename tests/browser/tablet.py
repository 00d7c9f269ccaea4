"""Using the tablet app as a screener does."""

import hashlib

from playwright.sync_api import expect

from tests.support.data import picture
from tests.support.site import wait_for

CORNERS = ("front_left", "front_right", "rear_left", "rear_right")
FIX = {"latitude": 7.29, "longitude": 80.63, "accuracy": 8}
WITH_GPS = {"geolocation": FIX, "permissions": ["geolocation"], "has_touch": True}
PHONE = {"width": 360, "height": 740}
STEPS = ("place", "frame", "walls", "hazards", "score")
SURVEYS = "**/api/v1/surveys/*/"
PHOTOS = "**/api/v1/surveys/*/photos/*/"


class Tablet:
    def __init__(self, page):
        self.page, self.context = page, page.context
        page.goto("/field/")
        expect(page.locator("#network")).to_have_text("Online · Ready for offline work")
        wait_for(lambda: self.stored("synced", "count") >= 3)

    def stored(self, store, method="getAll"):
        """What IndexedDB itself holds."""
        script = f"import('/static/field/database.js').then((db) => db.read((s) => s.{store}.{method}()))"
        return self.page.evaluate(script)

    def network(self, on):
        self.context.set_offline(not on)

    def begin(self, building_id, school="hill"):
        self.page.click("#start-typical")
        self.page.fill("#school-search", school)
        self.page.click(".choices button")
        self.page.fill("#building_id", building_id)

    def visit(self, school):
        self.tap("visit")
        self.page.fill("#school-search", school)
        self.page.click(".choices button")

    def change(self, survey_id):
        self.page.goto(f"/field/#open/{survey_id}")
        self.tap("change")

    def tap(self, *targets):
        for target in targets:
            self.page.click(f"#{target}")

    def wall(self, place, opening):
        self.page.click("#step-walls")
        self.page.click(f"#{place}")
        self.page.click(f"#opening-{opening}")

    def choose_photo(self, kind, content):
        self.page.click("#step-frame")
        file = {"name": "photo.heic", "mimeType": "application/octet-stream", "buffer": content}
        self.page.set_input_files(f"#photo-{kind}", file)

    def photos(self, *colours):
        for count, (kind, colour) in enumerate(zip(CORNERS, colours, strict=False), 1):
            self.choose_photo(kind, picture(colour))
            expect(self.page.locator(".photo-grid img")).to_have_count(count)

    def step(self, name):
        self.page.click(f"#step-{name}")
        expect(self.page.locator(f"#step-{name}")).to_have_attribute("aria-current", "step")

    def no_hazards(self):
        self.step("hazards")
        if self.page.locator("#none-seen").count() and not self.page.is_checked("#hazards-skipped"):
            self.page.click("#none-seen")

    def finish(self, prefilled=True):
        if prefilled:
            self.page.click("#step-walls")
            self.page.check("#walls-checked")
        self.no_hazards()
        self.page.click("#step-score")
        self.page.click("#finish")
        expect(self.page.locator("#send-now")).to_be_visible()

    def survey(self, building_id, *colours):
        self.begin(building_id)
        self.photos(*colours)
        self.finish()

    def send(self):
        self.page.click("#send-now")

    def all_sent(self):
        expect(self.page.locator("#all-sent")).to_be_visible()

    def shows(self, where, words):
        expect(self.page.locator(where)).to_contain_text(words)


def sha256(content):
    return hashlib.sha256(content).hexdigest()
