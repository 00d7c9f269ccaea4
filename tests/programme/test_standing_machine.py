"""Random sequences of real actions. After each, every surface must tell one truth.

For a longer search, run it with `--hypothesis-profile long`.
"""

import csv
import io
import uuid
from contextlib import suppress

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from fragility.assessment.answers import ASSUMED_PUPILS, Answer, rank_of
from screening.desk.totals import totals_by_district
from screening.planning.orders import order_plan
from screening.programme.adoption import adopt_plan, progress_of
from screening.programme.findings import Signature, sign_finding
from screening.programme.models import Adoption, PublishedRow
from screening.programme.official_lists import publish_list
from screening.programme.states import change_state
from screening.register.models import COUNTED, Building, District, OfficialBuilding, School
from screening.register.standing import State, Status
from screening.surveys.merge import merge_buildings
from screening.surveys.models import Move
from screening.surveys.records import surveys_in_full
from screening.surveys.review import choose_version, review_revision
from screening.surveys.rule_changes import RuleChange, apply_change, preview_change
from screening.values.errors import Explained
from tests.earthquakes.actions import AfterAnEarthquake
from tests.engineers.actions import TypePlans
from tests.quality.actions import ChecksOnTheScreening
from tests.support.data import (
    MASONRY,
    NOT_SAFE,
    api_for,
    body,
    calculate_frames,
    person,
    picture,
    put,
    run_jobs,
    signed_in,
)
from tests.support.tiers import IS_FULL_RUN

KINDS = [{}, NOT_SAFE, MASONRY | {"zone": ""}, MASONRY | {"zone": "", "masonry": "stone_mud"}]
EDITS = [
    *({"condition": each} for each in ("good", "poor")),
    *({"danger_now": each} for each in ("yes", "no")),
    *({"pupils": each} for each in (20, 400, "")),
    {"defects": "cracked_columns"},
    {"defects": "none"},
    {"front_walls": "CW", "rear_walls": "CW"},
]
any_building = st.integers(0, 11)
refusable = suppress(Explained, PermissionDenied)


class Ministry(TypePlans, ChecksOnTheScreening, AfterAnEarthquake, RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.admin, self.engineer = person("admin"), person("engineer")
        self.tablet, self.api = api_for(person("screener")), api_for(self.admin)
        self.pages, self.rows, self.published = signed_in(self.admin), {}, {}
        self.before, self.may_improve = {}, False

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def pick(self, place):
        return surveys_in_full().get(pk=list(self.rows)[place % len(self.rows)])

    @initialize(kinds=st.lists(st.sampled_from(KINDS), min_size=2, max_size=3))
    def begin(self, kinds):
        for kind in kinds:
            self.survey(kind)
        self.decide(0, Status.APPROVED)

    @rule(kind=st.sampled_from(KINDS))
    def survey(self, kind):
        pk = uuid.UUID(int=len(self.rows) + 1)
        self.rows[pk] = kind | {"building_id": f"B{pk.int}", "condition": "fair", "pupils": 100}
        put(self.tablet, pk, **self.rows[pk])

    @rule(place=any_building, change=st.sampled_from(EDITS))
    def edit(self, place, change):
        pk = self.pick(place).pk
        self.rows[pk] = self.rows[pk] | change
        put(self.tablet, pk, **self.rows[pk])

    @rule(place=any_building, decision=st.sampled_from([Status.APPROVED, *list(Status)[1:]]))
    def decide(self, place, decision):
        survey, self.may_improve = self.pick(place), decision is not Status.RETURNED
        with refusable:
            review_revision(survey.revision_id, decision, "Seen", by=self.admin)

    @rule(place=any_building, which=st.integers(0, 1))
    def choose(self, place, which):
        survey = self.pick(place)
        among = survey.open_revision_ids
        with refusable:
            choose_version(survey.pk, among[-which], among, by=self.admin)

    @rule(place=any_building, answer=st.sampled_from([Answer.SAFE, Answer.NOT_SAFE]))
    def sign(self, place, answer):
        survey, self.may_improve = self.pick(place), answer is Answer.SAFE
        signature = Signature(survey.revision_id, answer, "Evaluated", "E1", picture())
        with refusable:
            sign_finding(survey, signature, by=self.engineer)

    @rule(zone=st.sampled_from(["I", "II", "III"]), cut_off=st.sampled_from([None, 20, 30]))
    def change_the_rules(self, zone, cut_off):
        self.may_improve = True
        change = RuleChange({District.objects.get(name="Kandy").pk: zone}, cut_off_tenths=cut_off)
        effect, before, answers = (
            preview_change(change, by=self.admin),
            self.actions(),
            self.answers(),
        )
        last_move = Move.objects.order_by("pk").last()
        apply_change(change, effect.fingerprint, by=self.admin)
        foreseen = {
            (each.building.pk, each.action_before, each.after["action"]) for each in effect.turns
        }
        happened = {(key[1], before[key], action) for key, action in self.actions().items()}
        assert {each for each in happened if each[1] != each[2]} <= foreseen <= happened
        moved = Move.objects.filter(pk__gt=last_move.pk if last_move else 0, cause="rules")
        for key, answer in self.answers().items():
            if Answer.NOT_SAFE in (answer, answers[key]) and answer != answers[key]:
                assert moved.filter(building=key[1], after=answer).exists()

    @rule()
    def calculate(self):
        self.may_improve = True
        calculate_frames()

    @rule(one=any_building, other=any_building)
    def merge(self, one, other):
        with refusable:
            merge_buildings(self.pick(one).pk, self.pick(other).pk, by=self.admin)

    @rule()
    def plan_and_adopt(self):
        nothing = {"minimum_shares": {}, "pinned_in": [], "pinned_out": []}
        self.calculate()
        with refusable:
            plan = order_plan(
                name="P", area="", budgets=[10**8], approved_only=False, by=self.admin, **nothing
            )
            run_jobs()
            plan.refresh_from_db()
            adopt_plan(plan, "Decided", by=self.admin)

    @rule(place=any_building, state=st.sampled_from(State))
    def record_a_state(self, place, state):
        with refusable:
            change_state(self.pick(place), state, "Because", by=self.admin)

    @rule(place=any_building)
    def finish_works(self, place):
        self.record_a_state(place, State.UNDER_WORKS)
        self.edit(place, {"condition": "good", "comments": "After the works", "bays": 8})
        self.sign(place, Answer.SAFE)
        self.record_a_state(place, State.RETROFITTED)

    @rule()
    def publish(self):
        with refusable:
            number = publish_list("", by=self.admin).number
            self.published[number] = self.published_rows(number)

    def published_rows(self, number):
        return list(PublishedRow.objects.filter(published=number).order_by("pk").values())

    def listed(self, name):
        return {
            (rows is OfficialBuilding, pk): value
            for rows in (Building, OfficialBuilding)
            for pk, value in rows.objects.filter(COUNTED).values_list("pk", name)
        }

    def actions(self):
        return self.listed("action")

    def answers(self):
        return self.listed("assessment")

    @invariant()
    def every_surface_gives_the_same_answer(self):
        listed = self.api.get("/api/v1/buildings/").json()["results"]
        export = body(self.api.get("/api/v1/buildings/export/?type=csv")).decode("utf-8-sig")
        for row, exported in zip(listed, csv.DictReader(io.StringIO(export)), strict=True):
            result = self.api.get(f"/api/v1/surveys/{row['id']}/").json()["result"]
            page = self.pages.get(f"/buildings/{row['id']}/").context["answer"]
            assert row["action"] == exported["action"] == result["action"] == page.code
            chances = result["collapse_probability"], float(exported["collapse_probability"])
            assert chances == (row["collapse_probability"],) * 2
        at_risk = sum(
            ASSUMED_PUPILS if row["pupils"] is None else row["pupils"]
            for row in listed
            if row["assessment"] == "not_safe" and row["occupancy"] in ("in_use", "restricted")
        )
        totals = totals_by_district(self.admin)[0]
        by_school = sum(School.objects.values_list("pupils_at_risk", flat=True))
        assert totals.pupils_at_risk == by_school == at_risk
        assert totals.buildings == len(listed)
        assert totals.not_safe == sum(row["assessment"] == "not_safe" for row in listed)
        official = OfficialBuilding.objects.filter(COUNTED, assessment="not_safe")
        assert totals.not_safe_approved == official.count()

    @invariant()
    def no_list_contradicts_itself(self):
        for rows in (Building, OfficialBuilding):
            assert not rows.objects.filter(assessment="not_safe", works="retrofitted").exists()
        merged = Building.objects.exclude(merged_into=None).values("pk")
        assert not Building.objects.filter(COUNTED, pk__in=merged).exists()
        assert not OfficialBuilding.objects.filter(COUNTED, pk__in=merged).exists()
        answers = self.answers()
        for (official, pk), answer in answers.items():
            if official and not Building.objects.get(pk=pk).signed:
                assert rank_of(answers[False, pk]) <= rank_of(answer)
        in_hand = sum(
            done.funded + done.under_works for done in map(progress_of, Adoption.objects.all())
        )
        assert in_hand <= Building.objects.filter(works__in=["funded", "under_works"]).count()

    @invariant()
    def only_authority_improves_an_approved_building(self):
        answers = self.answers()
        for key, was in self.before.items():
            if (True, key[1]) in self.before and key in answers and not self.may_improve:
                assert rank_of(answers[key]) <= rank_of(was)
        self.before, self.may_improve = answers, False

    @invariant()
    def no_published_list_has_changed(self):
        assert self.published == {number: self.published_rows(number) for number in self.published}


@pytest.mark.django_db
def test_a_building_has_one_standing_through_any_sequence_of_actions():
    runs = settings.default.max_examples // (10 if IS_FULL_RUN else 50)
    run_state_machine_as_test(
        Ministry,
        settings=settings(
            max_examples=runs, stateful_step_count=25, suppress_health_check=list(HealthCheck)
        ),
    )
