"""Two pages for the minister, or for one province."""

from collections.abc import Mapping

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from fragility.assessment.answers import Action, Answer
from screening.accounts.models import User
from screening.desk.documents.letterhead import official_document
from screening.desk.history import risk_chart, risk_history
from screening.desk.progress import SHARE_KEY, shaded, urgent_schools
from screening.desk.totals import Totals, totals_by_district
from screening.kit.document import Aside, Cell, Document, Picture, Strong
from screening.kit.downloads import PDF_TYPE, download
from screening.kit.drawings.districts import NO_DATA, district_map, key_of
from screening.kit.tags import assumed_pupils, count, label, main_reason
from screening.planning.models import Plan
from screening.planning.summary import money_title
from screening.programme.adoption import progress_of
from screening.programme.models import Adoption
from screening.register.lookup import province_named
from screening.register.models import COUNTED, WITH_WORKS, Building, District, School
from screening.register.next_steps import place_in_school
from screening.register.standing import State

_MOST_PLANS = 3


def briefing_download(user: User, province_name: str) -> HttpResponse:
    province = province_named(province_name) if province_name else None
    by_district = {
        each: totals
        for each, totals in totals_by_district(user)[1].items()
        if province in (None, each.province)
    }
    if not by_district:
        raise Http404
    place = _("Whole country") if user.whole_country else _("Your area")
    if province and user.district_ids >= set(province.districts.values_list("pk", flat=True)):
        place = str(province)
    document = official_document(
        _("Briefing: earthquake safety of school buildings"), place, one_page=True
    )
    _where_things_stand(document, user, by_district)
    document.begin_part("", one_page=True)
    _where_to_act(document, user, by_district)
    document.signature()
    return download(document.pdf(), PDF_TYPE, f"briefing-{place}", "pdf")


def _where_things_stand(
    document: Document, user: User, by_district: dict[District, Totals]
) -> None:
    totals = Totals.sum_of(by_district.values())
    said = {name: count(value) for name, value in vars(totals).items()}
    document.figures(
        [
            (said["pupils_at_risk"], _("Pupils at risk")),
            *(
                (count(number), label(action, "action"))
                for action, number in totals.by_action
                if number or action is not Action.AWAIT_CALCULATION
            ),
        ]
    )
    document.heading(_("What was found"))
    document.bullets(
        [
            _(
                "Schools screened: %(screened_schools)s of %(schools)s. Nothing is known of "
                "buildings that have not been screened."
            )
            % said,
            _(
                "Buildings that could collapse in a strong, rare earthquake: %(not_safe)s of %(buildings)s. "
                "Pupils at risk are those who still use them."
            )
            % said
            + f" {assumed_pupils(totals.at_risk_uncounted)}",
            _("Buildings of which only an engineer can tell: %(needs_engineer)s.")
            % {"needs_engineer": said["evaluate"]},
            _(
                "These figures include surveys that await review: %(submitted)s. "
                "Not-safe buildings on the official list: %(not_safe_approved)s."
            )
            % said,
        ]
    )
    document.heading(_("What has been done"))
    standing = Building.objects.visible_to(user).filter(COUNTED, district__in=by_district)
    works = (State.FUNDED, State.UNDER_WORKS, State.RETROFITTED)
    document.figures(
        [
            (said["vacated"], label(State.VACATED, "state")),
            *(
                (count(standing.filter(WITH_WORKS, works=each).count()), label(each, "state"))
                for each in works
            ),
        ]
    )
    share = _("Share of screened buildings that are not safe")
    key = [*key_of(SHARE_KEY), (NO_DATA, _("Not yet screened"))]
    history = risk_history(user, by_district)
    drawn = (
        Picture(district_map(shaded(by_district), share, alone=True), share, key),
        Picture(risk_chart(history) or "", _("Pupils at risk over time")),
    )
    if pictures := [each for each in drawn if each.content]:
        document.heading(_("Where the risk is"))
        document.pictures(pictures, across=len(pictures), height_mm=100)


def _where_to_act(document: Document, user: User, by_district: Mapping[District, Totals]) -> None:
    figures = [
        label(Answer.NOT_SAFE, "assessment"),
        label(Answer.NEEDS_ENGINEER, "assessment"),
        _("Pupils at risk"),
    ]
    districts = {each.pk: each for each in by_district}
    urgent = urgent_schools(School.objects.visible_to(user).filter(district__in=districts))
    schools: list[list[Cell]] = [
        [
            [
                Strong(
                    ", ".join(
                        filter(None, (each.name, each.census_no, str(districts[each.district_id])))
                    )
                ),
                Aside(_what_is_wrong_at(each)),
            ],
            *map(count, (each.not_safe_count, each.evaluate_count)),
            count(each.pupils_at_risk) + "*" * bool(each.at_risk_uncounted),
        ]
        for each in urgent
        if each.evaluate_count or each.not_safe_count
    ]
    if schools:
        document.heading(_("Which schools first?"))
        document.table([10, 2, 2.4, 2], schools, [_("School"), *figures], right=[1, 2, 3])

    provinces = {each.province for each in by_district}
    areas = (
        {
            str(province): Totals.sum_of(
                totals for each, totals in by_district.items() if each.province == province
            )
            for province in provinces
        }
        if len(provinces) > 1
        else {str(each): totals for each, totals in by_district.items()}
    )
    document.heading(_("Progress"))
    rows = [
        [
            name,
            f"{count(each.screened_schools)} / {count(each.schools)}",
            *map(count, (each.not_safe, each.evaluate)),
            count(each.pupils_at_risk) + "*" * bool(each.at_risk_uncounted),
        ]
        for name, each in sorted(areas.items(), key=lambda pair: (-pair[1].pupils_at_risk, pair[0]))
    ]
    document.table(
        [4, 3, 2.2, 3, 2.2], rows, [_("Area"), _("Schools screened"), *figures], right=[1, 2, 3, 4]
    )
    if uncounted := sum(each.at_risk_uncounted for each in areas.values()):
        document.paragraph(f"* {assumed_pupils(uncounted)}", small=True)
    _plans(document, user, by_district)


def _what_is_wrong_at(school: School) -> str:
    buildings = Building.objects.filter(COUNTED, school=school)
    first = min(buildings, key=place_in_school)
    return f"{first.name or first.code} · {main_reason(first)}"


def _plans(document: Document, user: User, districts: Mapping[District, Totals]) -> None:
    plans = Plan.objects.visible_to(user).filter(districts__in=districts)
    rows = []
    for adoption in Adoption.objects.filter(plan__in=plans).order_by("-created_at")[:_MOST_PLANS]:
        done = progress_of(adoption, Q(building__district__in=districts))
        planned = money_title(count(done.planned), adoption.plan)
        rows.append(
            [
                str(adoption.plan),
                f"{done.retrofitted:,} / {done.buildings:,}",
                planned,
                count(done.spent),
            ]
        )
    if rows:
        document.heading(_("Adopted plans"))
        header = [_("Name"), label(State.RETROFITTED, "state"), _("Cost"), _("Spent")]
        document.table([5, 2.4, 4.6, 2.4], rows, header, right=[1, 2, 3])
