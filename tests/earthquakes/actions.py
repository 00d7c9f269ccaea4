"""Earthquakes, inspections and lifts, as actions of the state machine."""

from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from screening.earthquakes.models import Inspection
from screening.register.models import COUNTED, Building, OfficialBuilding
from tests.earthquakes.support import RESTRICTED, UNSAFE, board, declare, inspect, lift
from tests.programme.support import get
from tests.support.data import api_for

any_place = st.integers(0, 11)
ALLOWED = {"unsafe": {"not_safe"}, "restricted": {"not_safe", "needs_engineer"}}


def standing_inspections():
    return Inspection.objects.filter(lift=None).exclude(tag="inspected").order_by("stamp")


class AfterAnEarthquake:
    earthquake = None

    @rule()
    def declare_a_shock(self):
        self.earthquake = declare(self.api)

    @rule(place=any_place, seen=st.sampled_from([{}, RESTRICTED, UNSAFE]))
    def inspect_a_building(self, place, seen):
        self.earthquake = self.earthquake or declare(self.api)
        before = self.actions()
        inspect(self.tablet, self.earthquake, str(self.pick(place).pk), **seen)
        assert seen or self.actions() == before

    @precondition(lambda self: self.earthquake)
    @rule(seen=st.sampled_from([RESTRICTED, UNSAFE]))
    def inspect_the_next_building_before_it_is_screened(self, seen):
        inspect(
            self.tablet, self.earthquake, f"B{len(self.rows) + 1}", school="Hill School", **seen
        )

    @precondition(lambda self: self.earthquake and standing_inspections().exists())
    @rule()
    def lift_a_tag(self):
        listed_id, self.may_improve = standing_inspections()[0].subject.listed_id, True
        lift(api_for(self.engineer), get(self.api, f"tags/{listed_id}/")["inspections"][0])

    @invariant()
    def a_tag_stands_on_both_lists_until_an_engineer_lifts_it(self):
        for each in standing_inspections() if self.earthquake else ():
            own = Building.objects.filter(code=each.subject.code).values("pk")
            for rows in (Building, OfficialBuilding):
                for row in rows.objects.filter(COUNTED, pk__in=own):
                    assert row.assessment in ALLOWED[each.tag]
                    assert row.tag in ("unsafe", each.tag)
        tagged = Building.objects.filter(COUNTED, tag__in=ALLOWED)
        assert not tagged.exclude(
            pk__in=standing_inspections()
            .exclude(subject__building=None)
            .values("subject__building")
        )

    @invariant()
    def only_what_was_inspected_since_the_last_shock_can_be_used(self):
        for school in board(self.api, self.earthquake)["schools"] if self.earthquake else ():
            listed = get(self.api, f"earthquakes/{self.earthquake}/schools/{school['id']}/")
            usable = {
                each["id"]
                for each in listed["buildings"]
                if each["use"] in ("usable", "not_shaken")
            }
            seen = {
                str(each.subject.listed_id)
                for each in Inspection.objects.filter(earthquake=self.earthquake)
            }
            assert usable <= seen - {str(each.subject.listed_id) for each in standing_inspections()}
