"""What each release stored, and what it promised clients, still holds. Never regenerate these files."""

import hashlib
import json
import zipfile
from operator import itemgetter

import pytest

from tests.support.data import ROOT

RELEASES = sorted((ROOT / "tests/data").glob("release-*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
NEW_SOLVER = "The solver has changed since this was calculated."
METHODS = {"get", "put", "post", "patch", "delete"}
WALLS_READ = """
import json
from screening.surveys.models import Revision
from screening.surveys.records import record_of
print(json.dumps([
    [str(revision.pk), side, level, wall.opening, wall.thickness or ""]
    for revision in Revision.objects.all()
    for side in ("front", "rear")
    for level, wall in enumerate(getattr(record_of(revision), f"{side}_walls"))
]))
"""


def differences(old, new, where=""):
    """Where `new` lacks or alters something in `old`. It may hold more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [
            d
            for key in old
            for d in differences(old[key], new.get(key, "(gone)"), f"{where}.{key}")
        ]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [d for pair in zip(old, new, strict=True) for d in differences(*pair, where)]
    return [] if old == new else [f"{where}: {old!r} became {new!r}"]


def after_assessing(url, old, new):
    """Takes from the old answer what the assessment corrects, so that all the rest is compared."""
    if url == "/api/v1/surveys/":
        places = [each["id"] for each in new["results"]]
        old["results"].sort(key=lambda each: places.index(each["id"]))
        del old["as_of"]
        for survey in old["results"]:
            del survey["changed_at"], survey["result"]["collapse_probability"]
            if survey["zone"] != "III":  # P-154's region was too mild
                del survey["p154_score"], survey["result"]["p154"]
    elif url == "/api/v1/schools/":
        del old["as_of"]
        for school in old["results"]:
            del school["changed_at"]  # it has gained its buildings' worst assessment
    elif url.endswith("/revisions/"):
        del old["as_of"]
        for revision in new["results"]:
            revision["scores"] = [each for each in revision["scores"] if each["cause"] != "upgrade"]
    elif isinstance(old, dict):
        old.pop("as_of", None)
        # A result of the first solver opens whole, and now says that the solver has changed.
        for now in filter(None, [new.get("comparison"), *new.get("results", ())]):
            if "stale" in now:
                now["stale"].remove(NEW_SOLVER)
    return old, new


@each_release
def test_its_data_opens_whole(release, new_site):
    recorded = json.loads((release / "answers.json").read_text())
    new_site.output("restore", release / "backup.zip")
    new_site.serve()

    def get(url):
        reply = new_site.request("GET", url, recorded["token"], headers={"Host": "localhost"})
        assert reply.status == 200, url
        return reply.json or hashlib.sha256(reply.body).hexdigest()

    assert len(recorded["answers"]) > 10
    for url, old in recorded["answers"].items():
        assert differences(*after_assessing(url, old, get(url))) == [], url

    for survey in recorded["answers"]["/api/v1/surveys/"]["results"]:
        url = f"/api/v1/surveys/{survey['id']}/"
        stored = get(url + "revisions/")["results"]
        again = new_site.request("PUT", url, recorded["token"], survey["row"])
        assert (again.status, get(url + "revisions/")["results"]) == (200, stored), "a late retry"

    buildings = get("/api/v1/buildings/")["results"]
    assert all(each["collapse_probability"] for each in buildings)
    official = get("/api/v1/buildings/?official=true")["results"]
    assert (
        [each["id"] for each in official]
        == [each["id"] for each in buildings if each["status"] == "approved"]
        != []
    )


def test_every_wall_of_the_first_release_is_kept_even_after_a_restore_that_stopped(new_site):
    backup = RELEASES[0] / "backup.zip"
    with zipfile.ZipFile(backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        rows = map(json.loads, archive.read("tables/surveys.wall.jsonl").splitlines())
    names = manifest["tables"]["surveys.wall"]["columns"]
    walls = [dict(zip(names, row, strict=True)) for row in rows]
    new_site.python(
        "from django.db import connection\n"
        "from django.db.migrations.executor import MigrationExecutor\n"
        f"MigrationExecutor(connection).migrate({list(map(tuple, manifest['migrations']))})"
    )
    new_site.output("restore", backup)
    place = itemgetter("revision_id", "side", "level", "opening", "thickness")
    assert sorted(json.loads(new_site.python(WALLS_READ))) == sorted(
        [*place(each)] for each in walls
    )
    assert {each["thickness"] for each in walls} == {"", "SW", "DW"}


def shape(schema, document, seen=()):
    """Every field that a schema holds, by its path, with references followed."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return (
            {}
            if name in seen
            else shape(document["components"]["schemas"][name], document, (*seen, name))
        )
    found = {"": dict(schema)}
    for part in schema.get("allOf", ()):
        found |= {path: inner for path, inner in shape(part, document, seen).items() if path}
    inner = schema.get("properties", {}) | ({"[]": schema["items"]} if "items" in schema else {})
    for name, field in inner.items():
        found |= {f".{name}{path}": each for path, each in shape(field, document, seen).items()}
    return found


def parts(operation, document):
    """(is it sent by the client, where, schema) for each parameter, body and reply."""
    parameters = operation.get("parameters", ())
    asked = {
        "properties": {each["name"]: each["schema"] for each in parameters},
        "required": [each["name"] for each in parameters if each.get("required")],
    }
    bodies = {"request": operation.get("requestBody", {}), **operation["responses"]}
    schemas = {"parameters": asked} | {
        f"{name} {kind}": content["schema"]
        for name, body in bodies.items()
        for kind, content in body.get("content", {}).items()
    }
    return {
        name + path: each
        for name, schema in schemas.items()
        for path, each in shape(schema, document).items()
    }


def broken_promises(old, new):
    for path, operations in old["paths"].items():
        for method in METHODS & set(operations):
            if method not in new["paths"].get(path, {}):
                yield f"{method} {path} is gone"
                continue
            now = parts(new["paths"][path][method], new)
            for where, before in parts(operations[method], old).items():
                after, sent = now.get(where), where.startswith(("parameters", "request"))
                if after is None or after.get("type") != before.get("type"):
                    yield f"{method} {path}: {where} is gone or has another type"
                    continue
                # What a client sends may only loosen, and what it gets may only tighten.
                loose, tight = (after, before) if sent else (before, after)
                if (
                    set(loose.get("required", ())) - set(tight.get("required", ()))
                    or (tight.get("nullable") and not loose.get("nullable"))
                    or (
                        sent
                        and "enum" in after
                        and not set(before.get("enum", [object()])) <= set(after["enum"])
                    )
                ):
                    yield f"{method} {path}: {where} has other rules"


@each_release
def test_its_api_schema_is_still_honoured(release, client, db):
    promised = json.loads((release / "openapi.json").read_text())
    assert list(broken_promises(promised, client.get("/api/v1/schema/?format=json").json())) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda api: api["paths"].pop("/api/v1/score/"),
        lambda api: api["components"]["schemas"]["Building"]["properties"].pop("verdict"),
        lambda api: api["components"]["schemas"]["Building"]["properties"]["storeys"].update(
            nullable=True
        ),
        lambda api: api["components"]["schemas"]["DecisionRequest"]["required"].append("comment"),
        lambda api: api["paths"]["/api/v1/buildings/"]["get"]["parameters"].pop(0),
    ],
)
def test_that_check_notices_a_break(damage):
    promised, changed = (json.loads((RELEASES[0] / "openapi.json").read_text()) for _ in range(2))
    damage(changed)
    assert list(broken_promises(promised, changed))
