import pytest
from playwright.sync_api import expect

from tests.methods.motions import at2, pulse
from tests.support.browser import overflows, serious_faults
from tests.support.data import NOT_SAFE, api_for, put, run_jobs

pytestmark = pytest.mark.browser


def check(page):
    assert (serious_faults(page), overflows(page)) == ([], False), page.url


def test_an_engineer_works_through_the_tools(new_page, reviewer):
    building = put(api_for(reviewer), pupils=200, **NOT_SAFE)["id"]
    page = new_page(reviewer)

    page.goto(f"/buildings/{building}/loss/")
    expect(page.get_by_label("PGA (g)")).to_be_hidden()
    page.get_by_label("Spectrum", exact=True).select_option("ec8")
    page.get_by_label("PGA (g)").fill("0.24")
    page.get_by_role("button", name="Calculate").click()
    expect(page.get_by_text("PGA 0.240 g", exact=True).first).to_be_visible()
    check(page)

    page.goto("/tools/records/")
    files = [{"name": f"R{n}", "mimeType": "text/plain", "buffer": at2(pulse(n))} for n in (1, 2)]
    page.set_input_files("#files", files)
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_text("Files read: 2")).to_be_visible()
    for form, result in ((f"/buildings/{building}/ida/", "IDA curves"), ("/scenarios/", "Damage")):
        page.goto(form)
        page.get_by_role("button", name="Run").click()
        expect(page.get_by_text("Queued")).to_be_visible()
        run_jobs()
        expect(page.get_by_role("heading", name=result)).to_be_visible()
        check(page)

    page.goto("/tools/us319/?example")
    page.get_by_label("Dead load (kN) 3").fill("2040")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1152 kN").first).to_be_visible()  # 0.192 x 6,000
    check(page)
