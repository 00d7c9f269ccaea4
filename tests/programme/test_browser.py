"""The whole programme, as its people would run it."""

import re

from playwright.sync_api import expect

from screening.accounts.models import User
from screening.register.models import Building, School
from tests.programme.support import REPORT, SCHOOLS
from tests.support.browser import sign_in
from tests.support.data import NOT_SAFE, PASSWORD, as_csv, calculate_frames, run_jobs, sheet

PEOPLE = [
    ["username", "role", "districts"],
    *([role, role, "Kandy"] for role in ("screener", "reviewer", "engineer")),
]


def choose_file(page, selector, name, content):
    page.set_input_files(selector, {"name": name, "mimeType": "text/plain", "buffer": content})


def upload(page, content):
    choose_file(page, "#sheet", "sheet.csv", content)
    page.click("button:has-text('Preview')")
    page.click("text=Store the accepted rows")
    expect(page.locator(".notice.success")).to_contain_text("Stored")


def record_state(page, state):
    page.select_option("#id_state", state)
    page.fill("#id_reason", "Decided at the zonal meeting")
    page.click("text=Record the state")


def test_from_an_empty_installation_to_a_retrofitted_school(new_page, admin):
    office = new_page(admin, viewport={"width": 1280, "height": 800})
    office.click("text=Upload the list of schools")
    upload(office, as_csv(SCHOOLS).encode())
    office.goto("/")
    office.click("text=Add screeners, a reviewer and an engineer")
    office.click("text=Add people from a sheet")
    upload(office, as_csv(PEOPLE).encode())
    with office.expect_download() as download:
        office.click("text=Download their password links")
    pages = {}
    for name, link in re.findall(
        r"^(\w+),,,(http\S+)", download.value.path().read_text("utf-8"), re.M
    ):
        page = pages[name] = new_page(viewport={"width": 1280, "height": 800})
        page.goto(link)
        page.fill("#id_new_password1", PASSWORD)
        page.fill("#id_new_password2", PASSWORD)
        page.click("main button.primary")
        sign_in(page, User.objects.get(username=name))
    screener, reviewer, engineer = (pages[role] for role in ("screener", "reviewer", "engineer"))
    office.goto("/schools/?district=Kandy")
    office.select_option("#which", "all")
    office.click("button:text-is('Assign')")
    expect(office.locator(".notice.success")).to_contain_text("Schools: 3")

    block, hall = (
        {"building_id": "Block", "pupils": 120, "school_buildings": 2},
        {"building_id": "Hall"},
    )
    screener.goto("/upload/surveys/")
    upload(screener, sheet(block | NOT_SAFE, hall))

    def review(*names):
        reviewer.goto("/review/")
        reviewer.click("text=Review one by one")
        for name in names:
            expect(reviewer.locator("h1")).to_have_text(name)
            expect(reviewer.locator("button:text-is('Approve')")).to_be_in_viewport(ratio=1)
            expect(reviewer.locator("#review")).to_be_focused()
            reviewer.keyboard.press("a")
        expect(reviewer.locator(".empty")).to_have_text("Nothing is awaiting review here.")

    calculate_frames()
    review("Block", "Hall")
    office.goto("/publications/")
    office.click("button:text-is('Publish')")
    office.goto("/")
    expect(office.locator("tbody tr")).to_contain_text(
        re.compile(r"Hill School.*Not safe.*2\s/\s2.*120", re.S)
    )
    office.goto("/plans/new/")
    office.fill("#id_name", "First works")
    office.fill("[name^=budget]", "50000000")
    office.click("main button.primary")
    expect(office.locator("h1")).to_have_text("First works")
    run_jobs()
    office.reload()
    office.click("text=Adopt this plan")
    office.fill("#id_reason", "Cabinet paper 12")
    office.click("button:text-is('Adopt this plan')")
    progress = office.url
    office.click("tbody a:text-is('Block')")
    record_state(office, "under_works")
    office.fill("#id_amount", "250000")
    office.fill("#id_reference", "V-1")
    office.click("text=Record a payment")
    record_state(office, "retrofitted")
    expect(office.locator(".notice.error")).to_contain_text("Survey it again")

    screener.goto("/upload/surveys/")
    upload(screener, sheet(block))
    review("Block")
    engineer.goto("/buildings/?assessment=needs_engineer")
    engineer.click("tbody a:text-is('Block')")
    engineer.click(".tabs >> text=Follow-up")
    engineer.get_by_label("Safe", exact=True).check()
    engineer.fill("#id_summary", "Built as designed.")
    choose_file(engineer, "#id_report", "report.pdf", REPORT)
    engineer.fill("#id_registration_no", "C-1")
    engineer.check("#id_declared")
    engineer.click("text=Sign as engineer")
    record_state(engineer, "retrofitted")
    expect(engineer.locator(".heading .badge")).to_have_text("Safe, signed by an engineer")

    office.goto(progress)
    expect(office.locator(".figures")).to_contain_text(re.compile(r"1 / 1.*120.*250,000", re.S))
    office.goto("/publications/")
    office.click("button:text-is('Publish')")
    office.click("button:text-is('Compare')")
    expect(office.locator("tbody tr")).to_contain_text(
        re.compile("Block.*Not safe.*Retrofitted", re.S)
    )
    school = School.objects.get(name="Hill School")
    assert (school.assessment, school.pupils_at_risk) == ("safe", 0)
    assert Building.objects.get(code="Block").works == "retrofitted"
