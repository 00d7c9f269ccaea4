from playwright.sync_api import expect

from screening.register.models import Building
from tests.accounts.test_every_url import ACCESS, address
from tests.support.browser import overflows, serious_faults
from tests.support.data import HOSTILE, person, signed_in
from tests.support.tiers import sampled
from tests.support.world import make_world


def test_every_page_is_accessible_fits_a_tablet_and_runs_nobodys_text(
    new_page, sample, live_server
):
    world = make_world("Kandy", HOSTILE)
    admin = world["owner"]
    admin.role, admin.whole_country = "admin", True
    admin.save()
    page, client, elsewhere, faults = new_page(admin), signed_in(admin), [], {}
    page.on(
        "request",
        lambda request: (
            request.url.startswith((live_server.url, "data:")) or elsewhere.append(request.url)
        ),
    )
    pages = [route for route in ACCESS if not route.startswith(("api/", "field/"))]
    for url in (address(route, world) for route in sampled(pages, every=2)):
        response = client.get(url)
        if response.status_code == 200 and "html" in response["Content-Type"]:
            page.goto(url)
            faults[url] = serious_faults(page) + ["too wide"] * overflows(page)
    assert len(faults) > 20
    assert {url: found for url, found in faults.items() if found} == {}
    page.goto("/api/v1/docs/")
    expect(page.locator("#swagger-ui")).to_contain_text(
        "/api/v1/agreement/"
    )  # it draws those in view
    assert elsewhere == []


def test_the_menus_open_within_the_screen_at_every_width_and_language(new_page, admin):
    page, cut_off = new_page(admin), []
    for language in ("en", "si", "ta"):
        page.set_extra_http_headers({"Accept-Language": language})
        page.goto("/")
        for menu in page.locator(".masthead .menu").all():
            menu.locator("summary").click()
            for width in range(320, 1400, 60):
                page.set_viewport_size({"width": width, "height": 800})
                box = menu.locator("> div").bounding_box()
                cut_off += [(language, width)] * (not 0 <= box["x"] <= width - box["width"])
            menu.locator("summary").click()
    assert cut_off == []


def test_the_map_needs_no_tiles_and_its_pop_ups_hold_text(new_page, sample):
    make_world("Galle", HOSTILE)
    page = new_page(person("viewer"))
    page.goto("/map/")
    expect(page.locator("#map path.leaflet-interactive")).to_have_count(25)
    expect(page.locator(".cluster").first).to_be_visible()
    assert (
        sum(int(text.split("/")[-1]) for text in page.locator(".cluster").all_inner_texts()) == 41
    )
    page.goto("/map/?district=Galle")
    page.click(".cluster")
    expect(page.locator(".popup")).to_contain_text(HOSTILE)
    page.click(".popup a")
    expect(page.locator(".verdict-card")).to_contain_text("Not safe")


def test_a_reviewer_approves_a_district_in_bulk(new_page, sample, reviewer):
    page = new_page(reviewer)
    page.goto("/review/?district=Jaffna")
    page.check("[data-tick-all]")
    page.click("text=Approve the ticked surveys")
    expect(page.locator("main ul")).to_contain_text("Photos missing: 3")
    page.click("text=Approve the flagged ones too")
    expect(page.locator(".notice")).to_have_text("Approved: 3.")
    assert Building.objects.filter(status="approved").count() == 3
