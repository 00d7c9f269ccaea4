"""Placards for a school's doors, one to a page, in the school's language."""

from collections.abc import Iterator

from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone, translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fragility.assessment.tags import Extent, Tag
from fragility.messages import Message
from screening.core.translation import say
from screening.earthquakes.board import BoardBuilding, BoardSchool, Use
from screening.earthquakes.models import Inspection
from screening.earthquakes.tagging import inspections_of
from screening.kit.document import Document
from screening.kit.downloads import PDF_TYPE, download
from screening.questions.damage import DAMAGE_QUESTIONS, Part
from screening.values.errors import Explained

STYLE_OF_TAG = {Tag.UNSAFE: "not_safe", Tag.RESTRICTED: "needs_engineer", Tag.INSPECTED: "safe"}
_ONLY_AN_ENGINEER = Message("Only an engineer may take this placard down.")
_AFTER_ANOTHER_SHOCK = Message(
    "After another strong shock, leave it and wait for a new inspection. Report any new damage."
)
_TAG_OF_USE = {Use.UNSAFE: Tag.UNSAFE, Use.RESTRICTED: Tag.RESTRICTED, Use.USABLE: Tag.INSPECTED}


def has_placard(building: BoardBuilding) -> bool:
    """No green one is printed for a building that must be inspected again, or is barred."""
    return building.use in _TAG_OF_USE and not building.is_demolished


def placards_download(row: BoardSchool, only: str = "", language: str = "") -> HttpResponse:
    school, document = row.school, None
    chosen = [each for each in row.buildings if has_placard(each) and only in ("", str(each.id))]
    spoken = next(
        (each for each in (language, school.language) if each in dict(settings.LANGUAGES)), None
    )
    with translation.override(spoken or translation.get_language()):
        for building in chosen:
            if document:
                document.begin_part("", one_page=True)
            else:
                document = Document("", landscape=True, one_page=True)
            _write(document, building, school.name)
    if not document:
        raise Explained(Message("No building here has a placard yet."))
    return download(document.pdf(), PDF_TYPE, f"placards-{school.census_no or school.name}", "pdf")


def _write(document: Document, building: BoardBuilding, school_name: str) -> None:
    tag, inspections = _TAG_OF_USE[building.use], inspections_of([building.id])
    standing = list(inspections.filter(lift=None).select_related("inspector", "earthquake"))
    lines = [say((Tag.UNSAFE if building.is_barred else tag).order)]
    if tag is Tag.RESTRICTED:
        # An inspection that names no part shuts the whole building, and a later one cannot narrow that.
        named = [each.keep_clear for each in standing if each.tag == tag]
        is_whole = building.is_barred or not all(named)
        parts = (
            []
            if is_whole
            else [say(part.label) for part in Part if any(part in each for each in named)]
        )
        lines.append(f"{_('Keep clear of')}: {', '.join(parts) or _('The whole building')}")
    # In large letters, so that it is not hung on the wrong building.
    lines.append(Truncator(" · ".join(filter(None, (building.code, building.name)))).chars(70))
    document.placard(
        STYLE_OF_TAG[tag],
        say(tag.label),
        lines,
        say(_AFTER_ANOTHER_SHOCK if tag is Tag.INSPECTED else _ONLY_AN_ENGINEER),
    )
    facts = [(_("School"), school_name)]
    if given := [each for each in standing if each.tag == tag]:
        last = given[-1]
        facts += [
            (_("Earthquake"), last.earthquake.name),
            (_("Inspected by"), f"{last.inspector}, {last.inspected_on}"),
        ]
    else:
        lift = inspections.select_related("lift").latest("stamp").lift
        facts.append(
            (
                _("Tag lifted by"),
                f"{lift.signed_name} ({lift.registration_no}), {timezone.localdate(lift.created_at)}",
            )
        )
    document.pairs(facts)
    if damage := "; ".join(
        dict.fromkeys(words for each in standing for words in damage_in_words(each))
    ):
        document.paragraph(damage)


def damage_in_words(inspection: Inspection) -> Iterator[str]:
    for name, extent in inspection.conditions._asdict().items():
        if extent is not Extent.NONE:
            yield f"{say(DAMAGE_QUESTIONS[name].label)}: {say(extent.label)}"
