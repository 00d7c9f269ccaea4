"""A list of buildings as a workbook in words, to be handed round. Programs read the full export."""

from collections.abc import Iterator, Sequence
from typing import IO, Any

from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from screening.core.translation import say
from screening.desk.documents.letterhead import current_letterhead
from screening.desk.documents.wording import ListHeading, chance_of, further_repairs, unregistered
from screening.jobs.kinds import Progress
from screening.kit.document import INK_OF_STYLE, NO_CERTIFICATE
from screening.kit.tags import badge_words, label, main_reason, next_step, states, style
from screening.register.models import Listed, ListEntry, district_and_province
from screening.sheets.printable import Coloured, PrintedCell, write_printable
from screening.surveys.backlog import BEHIND, is_behind

WORKBOOK = "workbook"
_CHUNK = 900  # fewer than the variables that one SQLite query may hold


def write_workbook(
    file: IO[bytes], heading: ListHeading, listed: QuerySet[Any], progress: Progress | None = None
) -> None:
    ids = list(listed.values_list("pk", flat=True))
    issuer = current_letterhead().lines.splitlines()[:1]
    about = [*issuer, *heading.about, f"{_('Buildings')}: {len(ids):,}"]
    warnings = [
        _("Demonstration data") * settings.DEMO,
        heading.awaited,
        say(BEHIND) * is_behind(),
    ]
    columns = [
        ("#", 6),
        (_("Province"), 13),
        (_("District"), 15),
        (_("School"), 24),
        (_("Census number"), 14),
        (_("Building"), 18),
        (_("Assessment"), 17),
        (_("What is wrong"), 34),
        (_("What to do"), 38),
        (_("Chance of collapse in a strong, rare earthquake"), 17),
        (_("Pupils"), 12),
        (_("State"), 18),
    ]
    buildings = _read(listed, ids, progress)
    write_printable(
        file,
        title=heading.title,
        notes=[" · ".join(about), " · ".join(filter(None, warnings))],
        columns=columns,
        rows=([place, *_cells(each)] for place, each in enumerate(buildings, 1)),
        footer=say(NO_CERTIFICATE),
    )


def _read(
    listed: QuerySet[Any], ids: Sequence[Any], progress: Progress | None
) -> Iterator[ListEntry]:
    """The list is fixed first: a row that is edited meanwhile must not move and be missed."""
    rows = listed.model.objects.select_related("school").prefetch_related(district_and_province())
    for start in range(0, len(ids), _CHUNK):
        some = ids[start : start + _CHUNK]
        found = rows.in_bulk(some)
        yield from (found[pk] for pk in some if pk in found)
        if progress:
            progress(start + len(some), len(ids))


def _cells(building: ListEntry) -> list[PrintedCell]:
    awaited = building.awaits if isinstance(building, Listed) else []
    answer = badge_words(building.action, building.signed)
    return [
        str(building.district.province),
        str(building.district),
        _lines(building.school_name, unregistered(building)),
        building.census_no,
        _lines(building.name, building.code),
        Coloured(answer, INK_OF_STYLE[style(building.action)]),
        main_reason(building),
        _lines(next_step(building), *further_repairs(building)),
        chance_of(building),
        building.pupils,
        _lines(
            states(building) or label(building.occupancy, "state"),
            *(say(each.label) for each in awaited),
        ),
    ]


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))
