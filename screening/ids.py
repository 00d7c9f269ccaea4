import random
import time
from uuid import UUID, SafeUUID

_set, _UNKNOWN = object.__setattr__, SafeUUID.unknown


def uuid7() -> UUID:
    """As Python 3.14's (RFC 9562). These rise with time, so ties in a list keep a sheet's order."""
    milliseconds, nanoseconds = divmod(time.time_ns(), 1_000_000)
    moment = milliseconds << 16 | 7 << 12 | nanoseconds * 4096 // 1_000_000
    made = object.__new__(UUID)  # checking the arguments would take most of the time
    _set(made, "int", moment << 64 | 2 << 62 | random.getrandbits(62))
    _set(made, "is_safe", _UNKNOWN)
    return made
