"""Secrets that an installation makes for itself."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def kept_secret(path: Path, make: Callable[[], str]) -> str:
    """Made once and readable by its owner alone. Processes that start together agree on it."""
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=path.parent)
        try:
            with os.fdopen(handle, "w", encoding="utf-8") as file:
                file.write(make())
                file.flush()
                os.fsync(handle)
            # Neither replaces a file that exists. Windows renames on disks that have no links.
            with suppress(FileExistsError):
                (os.rename if os.name == "nt" else os.link)(draft, path)
        finally:
            Path(draft).unlink(missing_ok=True)
    return path.read_text("utf-8").strip()
