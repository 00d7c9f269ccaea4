"""The offline journey in Firefox and WebKit."""

import pytest
from django.core.servers.basehttp import WSGIRequestHandler

from screening.register.models import Building
from screening.surveys.models import Photo
from tests.browser.other_browsers import firefox, webkit
from tests.support.data import PASSWORD, picture
from tests.support.site import wait_for
from tests.support.tiers import full_run_only

# The answer of the call before, since a script here cannot wait.
COUNT_SYNCED = """indexedDB.open("quakescreen").onsuccess = ({ target: { result: database } }) => {
  database.transaction("synced").objectStore("synced").count().onsuccess = ({ target }) =>
    document.body.setAttribute("data-synced", target.result);
};
return document.body.getAttribute("data-synced");"""


def hang_up(handler):
    handler.close_connection = True
    return False


@pytest.mark.browser
@pytest.mark.parametrize("start", [firefox, webkit])
@full_run_only
def test_a_survey_is_made_and_assessed_offline_and_sent_later(
    start, live_server, schools, screener, tmp_path, monkeypatch
):
    (tmp_path / "corner.jpg").write_bytes(picture())
    with start(tmp_path) as browser:

        def shows(selector, words=""):
            script = f"""const found = document.querySelector("{selector}");
                found?.scrollIntoView({{ block: "center" }});
                return Boolean(found?.textContent.includes("{words}"))"""
            wait_for(lambda: browser.run(script))

        def tap(*selectors):
            for selector in selectors:
                shows(selector)
                browser.click(selector)

        def reload():
            browser.run("document.body.id = 'before'; setTimeout(() => location.reload())")
            shows("body:not(#before) #network", "No network")

        browser.visit(f"{live_server.url}/field/")
        browser.type("#username", screener.username)
        browser.type("#password", PASSWORD)
        with monkeypatch.context() as line:
            tap("main button.primary")
            shows("#network", "Online · Ready for offline work")
            wait_for(lambda: browser.run(COUNT_SYNCED) == "3")
            line.setattr(WSGIRequestHandler, "parse_request", hang_up)
            reload()
            tap("#start-typical")
            browser.type("#school-search", "hill")
            tap(".choices button", "#next")
            shows("#photo-front_left")
            browser.type("#photo-front_left", str(tmp_path / "corner.jpg"))
            shows(".photo-grid img")
            tap("#next", "#front-0", "#opening-OPEN", "#walls-checked", "#next", "#none-seen")
            tap("#next")
            shows(".verdict-card", "Not safe")
            tap("#finish")
            shows("#unsent", "Waiting to be sent")
            reload()
            shows("#unsent", "Waiting to be sent")
            assert not Building.objects.exists()
        tap("#send-now")
        shows("#sent", "Not safe")
    assert (Building.objects.get().assessment, Photo.objects.count()) == ("not_safe", 1)
