"""Type plans and the worklist, as actions of the state machine in tests/programme."""

from contextlib import suppress
from datetime import timedelta

from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule

from fragility.assessment.answers import Answer
from screening.engineers.assigning import assign
from screening.engineers.type_plans import latest_plans, put_under_plan, record_plan
from screening.engineers.worklist import worklist_of
from screening.programme.plan_findings import (
    PlanSigning,
    evaluated_members,
    latest_finding,
    members_of,
    sign_plan,
)
from screening.register.models import COUNTED, Building, OfficialBuilding
from screening.surveys.records import record_of
from screening.surveys.scorer import Scorer
from screening.values.errors import Explained
from tests.engineers.support import LAYOUT
from tests.support.data import NOT_SAFE, calculate_frames

PLANS = {"STOUT": LAYOUT, "OPEN": LAYOUT | NOT_SAFE}
any_plan = st.sampled_from(list(PLANS))


class TypePlans:
    @rule(code=any_plan, fc_mpa=st.sampled_from([7, 30]))
    def record_a_plan_and_its_buildings(self, code, fc_mpa):
        record_plan(code, code, PLANS[code] | {"fc_mpa": fc_mpa}, by=self.engineer)
        put_under_plan(code, list(self.rows), by=self.engineer)

    @rule(place=st.integers(0, 11), code=st.sampled_from(["", *PLANS]))
    def name_a_plan(self, place, code):
        self.edit(place, {"type_plan": code})

    @rule(code=any_plan, answer=st.sampled_from(Answer))
    def evaluate_a_sample_and_sign_for_its_plan(self, code, answer):
        if not (plan := latest_plans().filter(code=code).first()):
            return
        if answer is not Answer.NEEDS_ENGINEER:
            calculate_frames()
            for pk in list(members_of(code).order_by("pk").values_list("pk", flat=True)[:3]):
                self.sign(list(self.rows).index(pk), answer)
            self.may_improve = True
        sample = [each.pk for each in evaluated_members(code)]
        with suppress(Explained):
            sign_plan(plan, PlanSigning(answer, "Evaluated", "E1", sample, 0.1), by=self.engineer)

    @rule()
    def assign_the_first_evaluation(self):
        first = [each.id for each in worklist_of(Building.objects.all()).items[:1]]
        with suppress(Explained):
            assign(first, self.engineer, timezone.localdate() + timedelta(7), by=self.admin)

    @invariant()
    def the_worklist_holds_each_referral_once(self):
        queued = [
            pk for each in worklist_of(Building.objects.all()).referrals for pk in each.buildings
        ]
        referred = self.api.get("/api/v1/buildings/?action=act_first&action=evaluate&signed=false")
        assert sorted(map(str, queued)) == sorted(each["id"] for each in referred.json()["results"])

    @invariant()
    def a_plans_signature_reaches_only_as_far_as_it_should(self):
        for rows in (Building, OfficialBuilding):
            for row in rows.objects.filter(COUNTED, matches_plan=True):
                finding, codes = (
                    latest_finding(row.type_plan),
                    {each["code"] for each in row.reasons},
                )
                if finding and finding.answer == Answer.NOT_SAFE:
                    assert row.assessment == Answer.NOT_SAFE or codes == {"engineer_safe"}
                if rows is OfficialBuilding and row.cleared_by_plan:
                    assert finding.answer == Answer.SAFE
        for building in Building.objects.filter(
            COUNTED, survey__approved_score=None, findings=None
        ):
            revision, score = building.survey.revision, building.survey.score
            if building.cleared_by_plan and not building.calculation_due:
                alone = Scorer().assessed(record_of(revision), revision.school, score.calculated)
                assert building.assessment != Answer.SAFE or alone.assessment.answer is Answer.SAFE
