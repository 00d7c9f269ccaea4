"""The board of one earthquake, by district and school."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest, require
from screening.accounts.models import User
from screening.core.translation import say
from screening.earthquakes.assigning import assign_in_order
from screening.earthquakes.board import BoardSchool, Opening, Use, totals_of
from screening.earthquakes.declaring import earthquake_or_404, may_manage, set_closed, set_shakemap
from screening.earthquakes.forms import AssignForm
from screening.earthquakes.listing import BoardFilter, board_download
from screening.earthquakes.models import Earthquake
from screening.kit.drawings.districts import Shaded, Spot, district_map, shade
from screening.kit.drawings.svg import BAD, GOOD, MUTED
from screening.kit.posting import explained, posted_file, posted_for
from screening.register.models import District
from screening.sheets.engineering.shakemap import MOST_UNPACKED_BYTES

_PAGE_SIZE, _MOST_SPOTS = 50, 1500
_COLOURS = {
    Opening.OPEN: GOOD,
    Opening.PARTLY_OPEN: "#d99a00",
    Opening.TO_INSPECT: MUTED,
    Opening.CLOSED: BAD,
}
"""In the order in which they are drawn, so that the gravest lie on top."""
_SHARES_SHUT = (0.1, 0.25, 0.5, 0.75)


def board(request: SignedInRequest, earthquake_id: UUID) -> HttpResponse:
    user, earthquake = request.user, earthquake_or_404(earthquake_id)
    chosen = BoardFilter(request.GET)
    area = chosen.area_of(earthquake, user)
    rows = chosen.among(area)
    if "type" in request.GET and chosen.is_valid():
        return board_download(earthquake, rows, request.GET["type"])
    assigning = (
        AssignForm(posted_for(request, "assign"), user=user) if user.can_administer else None
    )
    if request.method == "POST":
        require(user.can_administer)
        with explained(request):
            if _act(request, earthquake, area, assigning):
                return redirect(request.get_full_path())
    totals, by_district = totals_of(area)
    page = Paginator(rows, _PAGE_SIZE).get_page(request.GET.get("page"))
    inspectors = defaultdict(list)
    for link in User.assigned_schools.through.objects.filter(
        school__in=[row.school for row in page]
    ).select_related("user"):
        inspectors[link.school_id].append(link.user)
    context = {
        "earthquake": earthquake,
        "given": chosen.cleaned_data,
        "filter_errors": chosen.errors,
        "totals": totals,
        "by_district": by_district.items(),
        "page": page,
        "inspectors": inspectors,
        "openings": [(each, totals[f"schools_{each}"]) for each in Opening],
        "all_openings": list(Opening),
        "uses": list(Use),
        "others": Earthquake.objects.filter(closed=False, districts__in=by_district)
        .exclude(pk=earthquake_id)
        .only("name")
        .distinct(),
        "assigning": assigning,
        "may_manage": may_manage(user, earthquake),
        **_mapped(area, by_district),
    }
    return render(request, "earthquakes/board.html", context)


def _act(
    request: SignedInRequest,
    earthquake: Earthquake,
    area: Sequence[BoardSchool],
    assigning: AssignForm | None,
) -> bool:
    """Whether it was done."""
    action, user, said = request.POST.get("action"), request.user, _("Saved.")
    if action == "shakemap":
        set_shakemap(earthquake, posted_file(request, MOST_UNPACKED_BYTES), by=user)
    elif action in ("close", "resume"):
        set_closed(earthquake, action == "close", by=user)
    elif assigning and assigning.is_valid():
        dealt = assign_in_order(
            area, assigning.cleaned_data["inspectors"], assigning.cleaned_data["each"], by=user
        )
        said += f" {_('Schools')}: {sum(map(len, dealt.values())):,}"
    else:
        return False
    messages.success(request, said)
    return True


def _mapped(
    rows: Sequence[BoardSchool], by_district: Mapping[District, Mapping[str, int]]
) -> dict[str, Any]:
    """Each shaken school as a spot or, where they are too many, each district by the share that is shut."""
    shaken = [row for row in rows if row.opening in _COLOURS]
    spots = [
        Spot(*row.position, colour, f"{row.school.name}: {say(opening.label)}")
        for opening, colour in _COLOURS.items()
        for row in shaken
        if row.position and row.opening is opening
    ]
    if len(spots) > _MOST_SPOTS:
        spots = []
    districts, reached = [], {row.school.district for row in shaken} or by_district
    for district in reached:
        counts = by_district[district]
        shut = (counts["schools_closed"] + counts["schools_to_inspect"]) / counts["schools"]
        colour = "#eef2f5" if spots else shade(shut, _SHARES_SHUT)
        title = (
            f"{district}. {_('Pupils with no classroom')}: {counts['pupils_without_classroom']:,}"
        )
        districts.append(Shaded(district.code, colour, title, f"?district={district.code}"))
    return {
        "map": district_map(districts, _("Map"), alone=True, spots=spots),
        "spot_key": list(reversed(_COLOURS)) if spots else [],
        "unplaced": len(shaken) - len(spots) if spots else 0,
        "map_key": [*(f"≤ {each:.0%}" for each in _SHARES_SHUT), f"> {_SHARES_SHUT[-1]:.0%}"],
    }
