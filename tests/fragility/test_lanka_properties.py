from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from fragility.scoring.explanations import Referral
from fragility.scoring.lanka import score_building
from fragility.scoring.layout import Layout, Structure
from fragility.scoring.serialise import result_as_dict
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.scoring.zones import Zone, choose_zone

WALLS = [Wall(Opening.NO_WALL)] + [
    Wall(opening, thickness) for opening in Opening if opening != "OPEN" for thickness in Thickness
]
sites = st.sampled_from([None, *Zone]).map(lambda zone: choose_zone(survey=zone))


@st.composite
def layouts(draw, storeys=(2, 3), rows=(2, 3)):
    count = draw(st.sampled_from(storeys))
    # A small palette makes regular and nearly regular buildings as likely as wild ones.
    palette = st.sampled_from(draw(st.lists(st.sampled_from(WALLS), min_size=1, max_size=4)))
    side = st.tuples(*[palette] * count)
    return Layout(count, draw(st.sampled_from(rows)), draw(side), draw(side))


@given(layouts(), sites)
def test_swapping_front_and_rear_changes_nothing(layout, site):
    swapped = replace(layout, front=layout.rear, rear=layout.front)
    first, second = (
        result_as_dict(score_building(each, site), text=bool) for each in (layout, swapped)
    )
    assert first == second


@given(layouts())
def test_an_unknown_zone_is_never_kinder_than_a_known_one(layout):
    unknown = score_building(layout)
    known = [score_building(layout, choose_zone(survey=zone)) for zone in Zone]
    assert (unknown.verdict == "safe") == all(each.verdict == "safe" for each in known)
    assert unknown.needs_detailed_evaluation == any(r.needs_detailed_evaluation for r in known)
    if unknown.score:
        assert unknown.score.tenths == min(each.score.tenths for each in known)
        assert unknown.score.verdict == unknown.verdict


@given(
    layouts(storeys=(1, 4, 5))
    | layouts(rows=(None, 1, 4))
    | layouts().map(lambda layout: replace(layout, structure=Structure.MASONRY)),
    sites,
)
def test_a_building_outside_the_method_is_never_safe(layout, site):
    result = score_building(layout, site)
    assert (result.verdict, result.score) == ("out_of_scope", None)
    assert result.needs_detailed_evaluation


@given(layouts(), sites, st.sets(st.sampled_from(Referral), min_size=1))
def test_referrals_only_add_evaluation(layout, site, referrals):
    plain, referred = (
        score_building(layout, site),
        score_building(layout, site, referrals=referrals),
    )
    assert referred.needs_detailed_evaluation
    assert (referred.verdict, referred.score) == (plain.verdict, plain.score)


@given(layouts(), sites)
def test_the_terms_add_up_and_not_safe_always_needs_evaluation(layout, site):
    result = result_as_dict(score_building(layout, site))
    if result["score"] is not None:
        assert (
            round(result["basic_score"] + sum(result["modifiers"].values()), 1) == result["score"]
        )
        assert list(result["reasons"]) == result["irregularities"]
    assert result["verdict"] == "safe" or result["needs_detailed_evaluation"]
