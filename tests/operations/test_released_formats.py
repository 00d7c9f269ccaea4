"""What each release stored, and what it promised clients, still holds. Never regenerate these files."""

import hashlib
import json
import zipfile
from operator import itemgetter

import pytest

from fragility.assessment.assessor import EARLIER_RULES
from tests.support.data import ROOT
from tests.support.site import wait_for
from tests.support.tiers import full_run_only

RELEASES = sorted((ROOT / "tests/data").glob("release-*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
NEW_SOLVER = "The solver has changed since this was calculated."
ASSESSED_AGAIN = {
    *("changed_at", "assessment", "assessment_reasons", "evaluation_reasons", "next_step"),
    *("needs_detailed_evaluation", "p154", "p154_score", "methods_disagree", "follow_up"),
    *("collapse_probability", "collapse_probability_from", "collapse_probability_range"),
    *("collapse_factor", "calculated_score", "calculation_limit", "calculation_status"),
    *("calculation_due", "calculation_out_of_date", "calculation_provisional"),
    *("falling_walls", "safe", "not_safe", "needs_engineer", "needs_evaluation"),
    *("not_safe_count", "needs_engineer_count", "not_safe_approved", "pupils_not_safe"),
    *("not_safe_uncounted", "pupils_at_risk", "at_risk_uncounted"),
}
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


def without(value, names):
    if isinstance(value, dict):
        return {name: without(each, names) for name, each in value.items() if name not in names}
    return [without(each, names) for each in value] if isinstance(value, list) else value


def after_assessing(url, old, new):
    """Takes from the old answer what an upgrade assesses again, so that all the rest is compared."""
    # A reason is kept as its code, which is compared, and is shown in today's words.
    old = without(old, {"as_of", "reason_text"})
    if url.endswith("/revisions/") or "/official-lists/" in url:
        old = without(old, {"text", "evaluation_reasons"})
    if url.split("/")[3] in ("surveys", "buildings", "schools", "districts"):
        if url.endswith("/revisions/"):
            for revision in new["results"]:
                revision["scores"] = [s for s in revision["scores"] if s["cause"] != "upgrade"]
        elif isinstance(old, dict):
            old = without(old, ASSESSED_AGAIN)
            for survey in old.get("results", ()):
                survey.get("result", {}).pop("masonry", None)
            for listed in (old, new):  # the order follows the chance
                listed.get("results", []).sort(key=lambda each: str(each.get("id")))
    if isinstance(new, dict) and "notes" in new:
        new["notes"].remove(EARLIER_RULES)
    if url == "/api/v1/changes/":
        new["results"] = [each for each in new["results"] if each["cause"] != "upgrade"]
    if isinstance(new, dict):
        # A result of an earlier solver opens whole, and now says that the solver has changed.
        for now in filter(None, [new.get("comparison"), *new.get("results", ())]):
            if "stale" in now:
                now["stale"].remove(NEW_SOLVER)
            elif url.endswith("/trials/"):
                now["warnings"].remove(NEW_SOLVER)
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
    approved = {each["id"] for each in buildings if each["status"] == "approved"}
    assert set() < approved <= {each["id"] for each in official}


def test_the_upgrade_from_the_second_release_calculates_again_and_says_what_moved(new_site):
    token = json.loads((RELEASES[1] / "answers.json").read_text())["token"]
    new_site.output("restore", RELEASES[1] / "backup.zip")
    new_site.env["QUAKESCREEN_CALCULATE_UNASKED"] = "true"
    new_site.serve()

    def listed(path, value, key="building_id"):
        reply = new_site.request("GET", f"/api/v1/{path}", token, headers={"Host": "localhost"})
        return {each[key].removeprefix("INVENTED/"): each[value] for each in reply.json["results"]}

    calculated = {"CW-SAFE", "GABLE", "CALCULATION", "TALL"}
    wait_for(lambda: all(listed("buildings/", "calculated_score")[code] for code in calculated))
    wait_for(lambda: listed("buildings/", "action")["CW-SAFE"] == "maintain")
    actions = listed("buildings/", "action")
    assert [actions[code] for code in ("GABLE", "DRY-STONE", "SIGNED-SAFE", "SIGNED-NOT-SAFE")] == [
        *("repair", "evaluate", "maintain", "act_first")
    ]
    moved = listed("changes/?cause=upgrade", "before")
    assert (moved["GABLE"], moved["DRY-STONE"], "CW-SAFE" in moved) == ("safe", "safe", False)
    assert listed("official-lists/1/buildings/", "action")["GABLE"] == "maintain"


@full_run_only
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
