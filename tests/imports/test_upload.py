import io
import re

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile

from screening.register.models import Building, School
from screening.sheets.reader import SurveySheet
from tests.support.data import ROW, SAMPLE, api_for, person, sheet, signed_in


def upload(client, content, kind="surveys"):
    return client.post(f"/upload/{kind}/", {"sheet": SimpleUploadedFile("a.csv", content)}).url


def test_preview_then_store_then_mend(screener):
    client = signed_in(screener)
    url = upload(client, SAMPLE)
    preview = client.get(url).text
    assert "is repeated from row 17" in preview
    assert "20014" in preview
    assert preview.count('<td class="answer">') == 39
    assert not Building.objects.exists()
    assert signed_in(person("admin")).get(url).status_code == 404

    client.post(url, {"action": "store"})
    assert Building.objects.count() == 39
    book = openpyxl.load_workbook(io.BytesIO(client.get(url + "refused/").content))
    assert [cell.value for cell in book.active[2]][1:3] == [18, "AM/01/02/S02"]
    book.active["C2"] = "AM/01/03/S02"
    book.save(mended := io.BytesIO())
    assert client.post(upload(client, mended.getvalue()), {"action": "store"}).url == "/buildings/"
    assert Building.objects.count() == 40


def test_unknown_columns_can_be_matched_by_hand(admin):
    client = signed_in(admin)
    for kind, content, matches, model in [
        ("surveys", sheet({"තට්ටු": 2}, without=["storeys"]), {"තට්ටු": "storeys"}, Building),
        (
            "schools",
            b"Nom,Where\nLake School,Galle\n",
            {"Nom": "school_name", "Where": "district"},
            School,
        ),
    ]:
        url, before = upload(client, content, kind), model.objects.count()
        page = client.get(url).text
        assert "lacks these columns" in page
        assert all(f'name="title" value="{title}"' in page for title in matches)
        client.post(url, {"title": list(matches), "name": list(matches.values())})
        client.post(url, {"action": "store"})
        assert model.objects.count() == before + 1


def test_the_template_can_be_filled_in_and_read(screener):
    book = openpyxl.load_workbook(
        io.BytesIO(signed_in(screener).get("/upload/surveys/template/").content)
    )
    book.active.append([ROW.get(cell.value) for cell in book.active[1]])
    book.save(filled := io.BytesIO())
    (row,) = read = SurveySheet(filled.getvalue())
    assert not read.header.notices
    assert (row.record.building_id, row.warnings) == (ROW["building_id"], ())


def test_the_api_takes_the_same_sheets(api):
    def send(client, query=""):
        file = SimpleUploadedFile("a.csv", SAMPLE.decode().encode("utf-16"))
        return client.post(f"/api/v1/imports/surveys/{query}", {"sheet": file}, format="multipart")

    assert send(api_for(person("viewer"))).status_code == 403
    preview = send(api, "?dry_run=true").json()
    assert (preview["rejected"][0]["row"], preview["rows"][0]["result"]["score"]) == (18, 2.7)
    assert not Building.objects.exists()
    assert send(api).json()["counts"]["new"] == Building.objects.count() == 39


def test_the_preview_draws_what_was_understood_and_names_what_was_not(screener):
    client = signed_in(screener)
    content = (
        b"building_id,school,district,storeys,column_rows,Front walls,,rear_walls,Thickness (in),\n"
        b"A1,Hill School,Kandy,G+1,2,OPEN,TO,HO,9,poor\nTotal,,,2\n"
    )
    url = upload(client, content)
    page = client.get(url).text
    assert re.findall(r"</svg><figcaption>.*?<small>(.*?)</small>", page) == [
        "Ground floor: No wall; First floor: Three-quarters open, Double brick",
        "Ground floor: Half open, Double brick; First floor: Half open, Double brick",
    ]
    for words in ("228.6", "Column J has no title", "Row 3 is a total"):
        assert words in page

    titles, shown = (
        re.findall(f'name="{key}" value="([^"]*)"', page) for key in ("title", "shown")
    )
    client.post(url, {"title": titles, "shown": shown, "name": [*shown[:-1], "condition"]})
    client.post(url, {"action": "store"})
    revision = Building.objects.get().survey.revision
    assert (revision.condition, revision.front_walls.count("OPEN")) == ("poor", 1)
