"""Past each limit comes a clear refusal, from a server that has too little memory to do otherwise."""

import io
import resource
import uuid
import zipfile
from contextlib import suppress

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from PIL import Image

from screening.sheets.writing import sheet_bytes
from tests.support.data import ROW, listed, picture, sheet
from tests.support.site import kill
from tests.support.tiers import full_run_only

MEMORY_CAP = 900 * 2**20


def book_with(**parts):
    source, file = (
        zipfile.ZipFile(io.BytesIO(sheet_bytes([list(ROW)], xlsx=True, title="A"))),
        io.BytesIO(),
    )
    names = {"sheet": "xl/worksheets/sheet1.xml", "texts": "xl/sharedStrings.xml"}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in set(source.namelist()) - {names[part] for part in parts}:
            archive.writestr(name, source.read(name))
        for part, chunks in parts.items():
            with archive.open(names[part], "w") as entry:
                entry.writelines(chunks)
    return file.getvalue()


def cells(*xml):
    return [b"<worksheet><sheetData>", *xml, b"</sheetData></worksheet>"]


def oversized_sheets():
    header = sheet({}).splitlines(True)[0]
    repeated = (
        b'<row r="%d"><c r="A%d" t="s"><v>0</v></c></row>' % (n, n) for n in range(1, 40_000)
    )
    return {
        "larger than 25 MB": b"a" * (26 << 20),
        "over 50000 rows": header + b"\n" * (20 << 20),
        "over 500 columns": header + b"," * (20 << 20),
        "unpacks to more than 250 MB": book_with(sheet=[b" " * 2**20] * 260),
        "which is too far": book_with(
            sheet=cells(b'<row><c r="A1"><v>1</v></c><c r="RZ900000"><v>1</v></c></row>')
        ),
        "250 MB. Split it": book_with(
            sheet=cells(*repeated), texts=[b"<sst><si><t>", b"a" * 30_000, b"</t></si></sst>"]
        ),
    }


@full_run_only
def test_each_limit_under_a_memory_cap(tmp_path, migrated_site):
    with migrated_site(tmp_path) as site:
        token = site.token("admin")
        site.serve(
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        )

        def refusal(method, url, body, **headers):
            reply = site.request(method, f"/api/v1/{url}", token, body, headers)
            assert reply.status in (400, 413), reply.body[:300]
            return reply.json["detail"]

        def upload(url, **fields):
            files = {
                k: SimpleUploadedFile(k, v) if isinstance(v, bytes) else v
                for k, v in fields.items()
            }
            return refusal(
                "POST",
                url,
                encode_multipart(BOUNDARY, files),
                **{"Content-Type": MULTIPART_CONTENT},
            )

        for words, content in oversized_sheets().items():
            assert words in upload("imports/surveys/", sheet=content)

        as_json = {"Content-Type": "application/json"}
        assert "nested more than 12" in refusal("POST", "score/", b"[" * 900_000, **as_json)
        assert "larger than 2 MB" in refusal("POST", "score/", b" " * (40 << 20), **as_json)

        Image.new("1", (13_000, 13_000)).save(huge := io.BytesIO(), "PNG")
        photos = {
            "16 megapixels": picture(kind="WEBP", size=(7900, 7900)),
            "64 megapixels": picture(size=(8100, 8000)),
            "megapixels": huge.getvalue(),
            "larger than 20 MB": picture() + bytes(21 << 20),
        }
        survey = uuid.uuid4()
        manifest = [listed(photo, "detail") for photo in photos.values()]
        site.request("PUT", f"/api/v1/surveys/{survey}/", token, ROW | {"photos": manifest})
        for words, photo in photos.items():
            assert words in refusal(
                "PUT", f"surveys/{survey}/photos/{listed(photo)['sha256']}/", photo
            )
        largest = picture(kind="WEBP", size=(4000, 4000)), picture(size=(8000, 8000))
        at_the_limit = [listed(photo, "detail") for photo in largest]
        site.request("PUT", f"/api/v1/surveys/{survey}/", token, ROW | {"photos": at_the_limit})
        for photo in largest:
            url = f"/api/v1/surveys/{survey}/photos/{listed(photo)['sha256']}/"
            assert site.request("PUT", url, token, photo).status == 201
        assert site.request("GET", f"/api/v1/buildings/{survey}/report/", token).status == 200
        assert "no more than 40" in refusal(
            "PUT", f"surveys/{survey}/", ROW | {"photos": manifest * 11}
        )
        assert "samples" in refusal(
            "POST", "analyses/", {"building": str(survey), "samples": 10**7}
        )
        assert site.request("GET", "/healthz").status == 200


def test_a_disk_that_takes_no_more_gives_errors_and_never_a_false_receipt(tmp_path, migrated_site):
    with migrated_site(tmp_path) as site:
        token = site.token("admin")
        most = (tmp_path / "home/quakescreen.sqlite3").stat().st_size + 2**20
        cramped = site.serve(
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))
        )
        photo, survey = picture() + bytes(most), f"/api/v1/surveys/{uuid.uuid4()}/"
        site.request("PUT", survey, token, ROW | {"photos": [listed(photo)]})
        with suppress(OSError):
            assert (
                site.request(
                    "PUT", f"{survey}photos/{listed(photo)['sha256']}/", token, photo
                ).status
                >= 500
            )
        replies = {
            f"B{n}": site.request(
                "PUT", f"/api/v1/surveys/{uuid.uuid4()}/", token, ROW | {"building_id": f"B{n}"}
            )
            for n in range(30)
        }
        assert {reply.status for reply in replies.values()} == {201, 503}

        kill(cramped)
        site.serve()
        stored = {
            each["building_id"]
            for each in site.request("GET", "/api/v1/buildings/", token).json["results"]
        }
        assert stored - {ROW["building_id"]} == {
            name for name, reply in replies.items() if reply.status == 201
        }
        assert site.request("GET", survey, token).json["stored_photos"] == []
