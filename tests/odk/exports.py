"""Submissions, laid out as each server exports them.

The layouts are those of ODK Central's `lib/data/briefcase.js` and Kobo's `formpack`.
"""

import io
import json
from functools import cache, partial
from typing import NamedTuple
from xml.etree import ElementTree

import openpyxl

from tests.imports.test_forms import zipped
from tests.support.data import as_csv, picture


class Question(NamedTuple):
    path: tuple[str, ...]
    type: str
    labels: dict
    choices: dict


def _rows(book, title):
    titles, *rows = book[title].iter_rows(values_only=True)
    return [dict(zip(titles, row, strict=True)) for row in rows]


def _labels(row):
    return {title[-3:-1]: cell for title, cell in row.items() if title.startswith("label::")}


@cache
def questions(form):
    return list(_questions(form))


def _questions(form):
    book, group = openpyxl.load_workbook(form.workbook), None
    choices = _rows(book, "choices")
    for row in _rows(book, "survey"):
        kind, _, list_name = row["type"].partition(" ")
        if kind == "begin_group":
            group = row["name"]
        elif kind != "end_group":
            own = {
                each["name"]: _labels(each) for each in choices if each["list_name"] == list_name
            }
            yield Question(
                (group, row["name"]) if group else (row["name"],), kind, _labels(row), own
            )


def _value(xml, path):
    return ElementTree.fromstring(xml).findtext("/".join(f"{{*}}{name}" for name in path)) or ""


def _instance(xml):
    return _value(xml, ("meta", "instanceID"))


def _point(value):
    return [*value.split(), "", "", "", ""][:4]


def central_csv(form, xml, *, groups=True, split=False):
    row = {"SubmissionDate": "2026-03-27T08:51:07.481Z"}
    for question in questions(form):
        title = "-".join(question.path) if groups else question.path[-1]
        value = _value(xml, question.path)
        if question.type == "geopoint":
            parts = (
                f"{title}-{each}" for each in ("Latitude", "Longitude", "Altitude", "Accuracy")
            )
            row.update(zip(parts, _point(value), strict=True))
            continue
        row[title] = value
        if split and question.type == "select_multiple":
            row |= {f"{title}/{name}": int(name in value.split()) for name in question.choices}
    for name in ("instanceID", "instanceName"):
        row[f"meta-{name}" if groups else name] = _value(xml, ("meta", name))
    row |= {"KEY": _instance(xml), "SubmitterID": 5, "SubmitterName": "phone"}
    row |= {"AttachmentsPresent": 0, "AttachmentsExpected": 0, "Status": "", "ReviewState": ""}
    row |= {"DeviceID": "collect:1", "Edits": 0, "FormVersion": "1"}
    return as_csv([row, row.values()]).encode()


def central_zip(form, xml):
    """The photos are in the form's order, each in one of `COLOURS`."""
    names = (_value(xml, each.path) for each in questions(form) if each.type == "image")
    photos = zip(filter(None, names), COLOURS, strict=False)
    media = {f"media/{name}": picture(colour) for name, colour in photos}
    return zipped({"quakescreen_lk.csv": central_csv(form, xml), **media})


COLOURS = ("red", "green", "blue", "white", "black")


def kobo_table(form, xml, *, groups=False, language=None):
    """With a language, labels stand for the names of questions and choices."""
    cells = []
    for question in questions(form):
        value, name = _value(xml, question.path), question.labels.get(language) or question.path[-1]
        group = f"{question.path[0]}/" if groups and question.path[1:] else ""
        words = {code: labels.get(language, code) for code, labels in question.choices.items()}
        chosen = value.split()
        cells.append((group + name, " ".join(map(words.get, chosen)) if words else value))
        if question.type == "geopoint":
            parts = ("latitude", "longitude", "altitude", "precision")
            cells += zip((f"{group}_{name}_{each}" for each in parts), _point(value), strict=True)
        elif question.type == "image":
            cells.append((f"{group}{name}_URL", value and f"https://kobo.example/{value}"))
        elif question.type == "select_multiple":
            cells += (
                (f"{group}{name}/{word}", int(code in chosen) if chosen else "")
                for code, word in words.items()
            )
    own = {"_id": 7, "_uuid": _instance(xml)[5:], "_submission_time": "2026-03-27T08:51:07"}
    own |= {"_validation_status": "", "_notes": "", "_status": "submitted_via_web"}
    own |= {"_submitted_by": "", "__version__": "v1", "_tags": "", "_index": 1}
    return list(zip(*cells, *own.items(), strict=True))


def kobo_xlsx(form, xml, language=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in kobo_table(form, xml, language=language):
        book.active.append(row)
    for cell in book.active[2]:
        cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    book.save(file)
    return file.getvalue()


def kobo_json(form, xml):
    answers = {"/".join(each.path): _value(xml, each.path) for each in questions(form)}
    result = {path: value for path, value in answers.items() if value}
    result |= {"_id": 7, "meta/instanceID": _instance(xml), "_uuid": _instance(xml)[5:]}
    return json.dumps({"count": 1, "next": None, "results": [result]}).encode()


EXPORTS = {
    "Central CSV": central_csv,
    "Central CSV, no groups, split choices": partial(central_csv, groups=False, split=True),
    "Central ZIP": central_zip,
    "Kobo CSV": lambda *of: as_csv(kobo_table(*of, groups=True), delimiter=";").encode(),
    "Kobo XLSX, no groups": kobo_xlsx,
    "Kobo XLSX, English labels": partial(kobo_xlsx, language="en"),
    "Kobo JSON": kobo_json,
}
