"""The columns that ODK Central and KoboToolbox add to a form's own."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from screening.values.text import match_key, tidy

# First come those that stay the same when a submission is edited.
_INSTANCE_TITLES = ("KEY", "__id", "meta/rootUuid", "_uuid", "meta/instanceID", "meta-instanceID")
_REVIEW_TITLE = re.compile(r"(__system/)?[rR]eviewState|_validation_status(/uid)?")
_REJECTED = ("rejected", "notapproved", "validationstatusnotapproved")
_QUESTIONED = {"hasissues": "has issues", "onhold": "on hold", "validationstatusonhold": "on hold"}
_LONGEST_FORM_SECONDS = 366 * 86_400
# Begins the name of a field of our own XLSForm that only feeds another, which is the one to read.
WORKING_FIELD = "qs_"
_SERVERS_OWN = re.compile(
    r"_(id|uuid|index|status|notes|tags|submi\w+|attachments|geolocation|xform_id_string|validation_status.*)"
    r"|__(id|system/.*|version__)|_version_|(meta|formhub)[/-]\w+|.*@odata.*|.*[-_][aA]ltitude|.*_URL"
    r"|Submi(ssionDate|tterID|tterName)|Attachments(Present|Expected)|Status|DeviceID|Edits|KEY"
    r"|FormVersion|ReviewState|start|end|deviceid|username|instance(ID|Name)"
    rf"|(\w+[/-])?{WORKING_FIELD}(chosen_school|typed_school|typed_census_no)"
)


class FormColumns(NamedTuple):
    instance_places: tuple[int, ...] = ()
    review_place: int | None = None
    servers_own: frozenset[int] = frozenset()
    time_places: tuple[int, ...] = ()
    """Of the moments at which the form was opened and finished."""

    def seconds_taken(self, cells: Sequence[str]) -> int | None:
        """None unless both are given to the second, and the device's clock ran forwards."""
        texts = [tidy(cells[place]) for place in self.time_places if place < len(cells)]
        try:
            start, end = (datetime.fromisoformat(each) for each in texts if each.count(":") > 1)
            seconds = (end - start).total_seconds()
        except (ValueError, TypeError):
            return None
        return int(seconds) if 0 < seconds < _LONGEST_FORM_SECONDS else None

    def instance(self, cells: Sequence[str]) -> str:
        return next(iter(self.ids(cells)), "")

    def version(self, cells: Sequence[str]) -> str:
        """The ID that a server gives anew to each edit."""
        return next(reversed(self.ids(cells)), "")

    def ids(self, cells: Sequence[str]) -> list[str]:
        texts = (tidy(cells[place]) for place in self.instance_places if place < len(cells))
        return [text.removeprefix("uuid:") for text in texts if text]

    def objection(self, cells: Sequence[str]) -> str:
        """The state of its review, if that is one. Each server has its own spellings."""
        if self.review_place is None or self.review_place >= len(cells):
            return ""
        state = match_key(cells[self.review_place])
        return "rejected" if state in _REJECTED else _QUESTIONED.get(state, "")

    def is_rejected(self, cells: Sequence[str]) -> bool:
        return self.objection(cells) == "rejected"


NO_FORM = FormColumns()


def form_columns(titles: Sequence[str]) -> FormColumns:
    instances = tuple(titles.index(title) for title in _INSTANCE_TITLES if title in titles)
    # Anyone may have a column called KEY.
    if not any(titles[place] != "KEY" or "SubmissionDate" in titles for place in instances):
        return NO_FORM
    reviews = (place for place, title in enumerate(titles) if _REVIEW_TITLE.fullmatch(title))
    own = (place for place, title in enumerate(titles) if _SERVERS_OWN.fullmatch(title))
    # Kobo gives a position whole, and then again in parts.
    wholes = (
        place
        for place, title in enumerate(titles)
        if re.sub(r"([^/]+)$", r"_\1_latitude", title[:300], count=1) in titles and title
    )
    folded = [title.casefold() for title in titles]
    times = tuple(folded.index(title) for title in ("start", "end") if title in folded)
    return FormColumns(instances, next(reviews, None), frozenset((*own, *wholes)), times)
