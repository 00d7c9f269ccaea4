"""From the bytes of a text file to its characters."""

from typing import NamedTuple

from charset_normalizer import from_bytes

from fragility.messages import Message
from screening.values.errors import UnusableSheet, quoted

_UNICODE = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
# A sheet has too little text to tell one code page from another.
_CODE_PAGE = "cp1252"


class NotText(UnusableSheet):
    pass


class Decoded(NamedTuple):
    text: str
    assumed_encoding: str | None = None
    """Set when the file does not say which code page it uses."""


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    if encoding:
        return Decoded(_decode_as(content, encoding).removeprefix("\ufeff"))
    found = from_bytes(content, cp_isolation=[*_UNICODE, _CODE_PAGE], threshold=1).best()
    if found is None:
        raise NotText(Message("This is not a text file."))
    return Decoded(str(found), _CODE_PAGE if found.encoding == _CODE_PAGE else None)


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        message = Message("The file is damaged, or is not in %(name)s.", name=encoding)
    except (LookupError, ValueError):
        message = Message("%(name)s is not a known encoding.", name=quoted(encoding))
    raise UnusableSheet(message)
