"""What no page or document for an official or a principal may show."""

import re

_JARGON = re.compile(
    "|".join(
        (
            r"(?i:\b(?:scor(?:es?|ed|ing)|margins?|cut[-\u2011 ]?offs?|optimality)\b)",
            r"\b(?:FW|CW|QO|HO|TO|SW|DW|OPEN|T0\d)\b",  # the codes of walls and of typologies
            r"\b(?:PGA|FEMA|P[-\u2011]154|475-year)\b",
            r"\bI{1,3}[*!]",  # a zone, marked as assumed
            r"\b[a-z]+(?:_[a-z]+)+\b",  # the code of a filter or of a value
            r"\b(?:q|state|signed|school|irregularity|verdict|status|official): \S+",
        )
    )
)


def jargon_in(text: str) -> list[str]:
    return _JARGON.findall(text)
