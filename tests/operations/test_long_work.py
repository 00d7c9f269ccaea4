"""Imports and changes of rules, which take the write lock in turns and may stop between them."""

import csv
import io
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from urllib.parse import quote

import pytest
from django.utils import timezone

from fragility.demand.zones import ZoneSpectra
from screening.accounts.models import LogEntry
from screening.analysis.orders import replace_spectra
from screening.core.translation import say
from screening.imports.surveys import import_surveys
from screening.register import write_lock
from screening.register.models import Building, District, School
from screening.surveys.backlog import BEHIND
from screening.surveys.list_rows import refresh_list_rows
from screening.surveys.models import Backlog, Move, Revision
from screening.surveys.rule_changes import RuleChange, apply_change
from screening.values.errors import UnusableSheet
from tests.desk.test_exports import export, pdf_text
from tests.support.data import (
    NOT_SAFE,
    ROW,
    api_for,
    calculate_frames,
    person,
    run_jobs,
    sheet,
    signed_in,
)
from tests.support.site import kill, wait_for
from tests.support.tiers import full_run_only


class PowerCut(Exception):
    pass


@pytest.fixture
def ten_at_a_time(monkeypatch):
    for name in ("FIRST_CHUNK", "LEAST_CHUNK", "MOST_CHUNK"):
        monkeypatch.setattr(write_lock, name, 10)


@pytest.fixture
def stop_at(monkeypatch, ten_at_a_time):
    """Fails that write, counting from one, once its rows have reached the database."""

    def arm(number):
        calls = iter(range(1, 1000))

        def failing(*arguments):
            refresh_list_rows(*arguments)
            if next(calls) == number:
                raise PowerCut

        monkeypatch.setattr("screening.surveys.reassess.refresh_list_rows", failing)

    return arm


def rows(count, prefix="B", **answers):
    return [
        {"building_id": f"{prefix}{n}", "school": f"School {prefix} {n // 4}", **answers}
        for n in range(count)
    ]


def test_a_fault_at_the_end_of_a_sheet_stores_none_of_it(db, ten_at_a_time):
    other_table = b"storeys,building_id,typology,front_walls,rear_walls\r\n2,X,T01,CW,CW\r\n"
    with pytest.raises(UnusableSheet, match="other columns"):
        import_surveys(sheet(*rows(35)) + other_table, name="a.csv", by=None)
    assert not Building.objects.exists()


def test_an_import_that_stops_says_so_and_finishes_with_nothing_doubled(screener, admin, stop_at):
    content = sheet(*rows(33), {"building_id": "B1", "school": "School B 0", **NOT_SAFE})
    stop_at(3)
    with pytest.raises(PowerCut):
        import_surveys(content, name="a.csv", by=screener)
    assert Building.objects.count() == 20
    told = [
        "it has reached 20 of 34 rows" in signed_in(user).get("/upload/surveys/").text
        for user in (screener, admin, person("screener", "another"))
    ]
    assert told == [True, True, False]

    report = import_surveys(content, name="renamed.csv", by=screener)
    assert report.counts == {"new": 13, "updated": 1, "unchanged": 20, "refused": 0}
    assert [each.objects.count() for each in (School, Building, Revision)] == [9, 33, 34]
    assert "has not finished" not in signed_in(admin).get("/upload/surveys/").text
    logged = LogEntry.objects.filter(action="imported_surveys").order_by("pk")
    assert [say(each.message).split()[0] for each in logged] == ["Began", "Began", "Imported"]


def test_an_import_whose_last_rows_are_refused_is_finished(screener, ten_at_a_time):
    import_surveys(sheet(*rows(20), {"storeys": "many"}), name="a.csv", by=screener)
    assert "has not finished" not in signed_in(screener).get("/upload/surveys/").text


def test_rules_that_change_during_an_import_reach_every_row(db, ten_at_a_time, monkeypatch):
    lock, turns = write_lock.Turns.lock, iter(range(100))
    kandy = District.objects.get(name="Kandy").pk

    def overtaken(self):
        if next(turns) == 1:  # the second chunk has been read and assessed, and is not stored
            apply_change(RuleChange({kandy: "II"}, cut_off_tenths=25), None, by=None)
        return lock(self)

    monkeypatch.setattr(write_lock.Turns, "lock", overtaken)
    import_surveys(sheet(*rows(30)), name="a.csv", by=None)
    found = Building.objects.values_list("zone", "survey__score__result__cut_off")
    assert list(found) == [("II", 2.5)] * 30


def test_a_change_of_rules_that_stops_says_so_everywhere_and_is_finished(admin, stop_at):
    passing = rows(25, zone="III", front_walls="FW", rear_walls="FW")
    import_surveys(sheet(*rows(10, "A", **NOT_SAFE), *passing), name="a.csv", by=None)
    calculate_frames()
    api, client = api_for(admin), signed_in(admin)
    assert Building.objects.filter(assessment="safe").count() == 25

    def said():
        report = client.get(f"/buildings/{Building.objects.first().pk}/report.pdf")
        texts = client.get("/").text, api.get("/api/v1/buildings/").json()["warnings"]
        header = api.get(f"/api/v1/buildings/{Building.objects.first().pk}/").get("Warning", "")
        return [BEHIND in each for each in (*texts, header, pdf_text(report))]

    stop_at(3)
    with pytest.raises(PowerCut):
        apply_change(RuleChange(cut_off_tenths=70), None, by=None)
    assert said() == [True] * 4
    exported = csv.DictReader(io.StringIO(export(api, "csv").decode("utf-8-sig")))
    still_safe = [row["assessment_reasons"] for row in exported if row["assessment"] == "safe"]
    assert still_safe == [BEHIND] * 5  # the safest went first

    run_jobs()
    assert Backlog.objects.count() == 15  # whoever began it may still be at work
    Backlog.objects.update(touched_at=timezone.now() - timedelta(minutes=2))
    run_jobs()
    assert not Building.objects.filter(assessment="safe").exists()
    assert list(Move.objects.values_list("cause", flat=True)) == ["rules"] * 25
    assert said() == [False] * 4


def test_a_later_change_also_finishes_one_that_stopped(sample, admin, stop_at):
    stop_at(2)
    with pytest.raises(PowerCut):
        replace_spectra(ZoneSpectra().by_zone, "Survey Department", by=admin)
    assert Building.objects.filter(survey__score__cause="spectra").count() == 10
    apply_change(RuleChange({District.objects.get(name="Jaffna").pk: "I"}), None, by=None)
    assert Building.objects.filter(survey__score__cause="spectra").count() == 40


IMPORT_SLOWLY = """
from django.core.management import call_command
from screening.register import write_lock
write_lock.FIRST_CHUNK = write_lock.LEAST_CHUNK = write_lock.MOST_CHUNK = 2
call_command("import_surveys", "A")
"""
CHANGE_RULES = """
from screening.surveys.rule_changes import RuleChange, apply_change
apply_change(RuleChange(cut_off_tenths=70), None, by=None)
"""


class Follower:
    """A client that keeps a copy of the register, as docs/api.md says to."""

    def __init__(self, site, token):
        self.site, self.token, self.since, self.copy = site, token, "2001-01-01T00:00:00Z", {}
        self.sizes = set()

    def catch_up(self):
        url, as_of = f"/api/v1/buildings/?page_size=200&changed_since={quote(self.since)}", None
        while url:
            page = self.site.request("GET", url, self.token).json
            self.copy |= {row["id"]: row for row in page["results"]}
            url, as_of = page["next"], as_of or page["as_of"]
        self.since = as_of
        self.sizes.add(len(self.copy))
        return self.copy


@full_run_only
def test_changed_since_misses_nothing_while_many_write_and_one_is_killed(site):
    site.env["QUAKESCREEN_LOCK_WAIT_SECONDS"] = "60"
    token, stop = site.token("admin"), threading.Event()
    for name in "AB":
        (site.folder / name).write_bytes(sheet(*rows(600, name)))
    site.serve("--processes", 1)
    follower = Follower(site, token)

    def tablet(number):
        ids = [uuid.uuid4() for _ in range(5)]
        for sent in range(10**6):
            row = ROW | {"building_id": f"T{number}-{sent % 5}", "pupils": sent % 500 + 1}
            reply = site.request("PUT", f"/api/v1/surveys/{ids[sent % 5]}/", token, row)
            assert reply.status in (200, 201)
            if stop.wait(0.2) and sent >= 4:
                return

    def follow():
        while not stop.wait(0.05):
            follower.catch_up()

    def stored(prefix):
        return sum(row["building_id"][0] == prefix for row in follower.copy.copy().values())

    with ThreadPoolExecutor() as pool:
        threads = [pool.submit(follow), pool.submit(tablet, 1), pool.submit(tablet, 2)]
        try:
            killed = site.start("shell", "-c", IMPORT_SLOWLY)
            wait_for(lambda: site.request("GET", "/api/v1/buildings/?q=A0", token).json["results"])
            kill(killed)
            others = [site.start("import-surveys", "B"), site.start("shell", "-c", CHANGE_RULES)]
            again = site.run("import-surveys", "A")
            assert [again.returncode, *(each.wait() for each in others)] == [0, 0, 0]
        finally:
            stop.set()
        for each in threads:
            each.result()
    assert "The import of A has not finished" in again.stderr
    assert follower.catch_up() == Follower(site, token).catch_up()
    assert [stored(prefix) for prefix in "ABT"] == [600, 600, 10]
    assert {row["assessment"] for row in follower.copy.values()} == {"needs_engineer"}
    assert len(follower.sizes) > 3  # it read while they wrote
