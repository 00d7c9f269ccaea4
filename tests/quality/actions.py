"""Second screenings and signs of a desk, as actions of the state machine."""

from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from screening.quality.drawing import set_share
from screening.quality.models import Assignment, Ruling, Stage
from screening.register.models import COUNTED, Building, OfficialBuilding
from screening.register.standing import Doubt
from tests.quality.support import screen_again, settle
from tests.support.data import api_for, person, put

FOUND = [{}, {"defects": "cracked_columns"}, {"danger_now": "yes"}]
any_place = st.integers(0, 11)


def at_stage(stage):
    return Assignment.objects.live().filter(stage=stage).order_by("building", "created_at")


class ChecksOnTheScreening:
    second = None

    @rule(percent=st.sampled_from([0, 100]))
    def draw_a_share(self, percent):
        self.second = self.second or person("screener", "second")
        set_share(percent, by=self.admin)

    @rule(place=any_place, found=st.sampled_from(FOUND))
    def screen_a_second_time(self, place, found):
        self.draw_a_share(100)
        if waiting := list(at_stage(Stage.OPEN).filter(screener=self.second)):
            assignment = waiting[place % len(waiting)]
            screen_again(
                api_for(self.second), assignment.pk, **self.rows[assignment.building_id] | found
            )

    @precondition(lambda self: self.second and at_stage(Stage.DISPUTED).exists())
    @rule(ruling=st.sampled_from(Ruling))
    def settle_a_second_screening(self, ruling):
        assignment, self.may_improve = at_stage(Stage.DISPUTED)[0], ruling is not Ruling.RETURN
        settle(self.api, assignment.pk, {"id": assignment.building_id}, ruling.value, (200, 409))

    @rule(place=any_place, latitude=st.sampled_from([7.29, 7.3]), seconds=st.sampled_from([5, 600]))
    def edit_at_a_desk(self, place, latitude, seconds):
        pk = self.pick(place).pk
        self.rows[pk] = self.rows[pk] | {"latitude": latitude, "longitude": 80.63}
        put(self.tablet, pk, seconds_taken=seconds, **self.rows[pk])

    @invariant()
    def a_worse_second_opinion_bars_safe_and_is_flagged(self):
        disputed = at_stage(Stage.DISPUTED)
        in_danger = disputed.filter(screening__dangerous=True).values("building")
        for rows in (Building, OfficialBuilding):
            listed = rows.objects.filter(COUNTED, pk__in=disputed.values("building"))
            assert not listed.filter(assessment="safe").exists()
            assert not listed.filter(pk__in=in_danger).exclude(assessment="not_safe").exists()
        assert all(Doubt.SECOND_OPINION in each.building.doubts for each in disputed)

    @invariant()
    def a_second_screener_sees_all_but_what_they_are_to_screen(self):
        if self.second:
            theirs = at_stage(Stage.OPEN).filter(screener=self.second).values("building")
            others = Building.objects.filter(COUNTED).exclude(pk__in=theirs)
            listed = api_for(self.second).get("/api/v1/buildings/").json()["results"]
            assert {row["id"] for row in listed} == {str(each.pk) for each in others}
