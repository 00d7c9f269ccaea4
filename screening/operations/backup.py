"""Writing a backup while the site is in use."""

import hashlib
import json
import os
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from screening.operations.archive import (
    FILES,
    FORMAT,
    MANIFEST,
    TABLES,
    encode_row,
    kept_models,
    our_apps,
)
from screening.surveys.models import Photo
from screening.values.errors import Explained

_DRAFT_PREFIX = "unfinished-backup-"
# The second is what release 0.1 left behind.
_DRAFTS = (f"{_DRAFT_PREFIX}????????", ".backup-????????")
_ABANDONED_SECONDS = 24 * 3600
_OPEN_FILES = Path("/proc/self/fd")


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    _remove_abandoned_drafts(path.parent)
    handle, draft = _nameless(path.parent), None
    if handle is None:
        handle, draft = tempfile.mkstemp(dir=path.parent, prefix=_DRAFT_PREFIX)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
            if not draft:
                # Any descriptor will do: it makes Python ask for the link to be followed.
                os.link(_OPEN_FILES / str(handle), path, src_dir_fd=handle)
        if draft:
            Path(draft).replace(path)
    finally:
        if draft:
            Path(draft).unlink(missing_ok=True)


def _nameless(folder: Path) -> int | None:
    """Linux frees such a file however its writer ends. Not every file system has them."""
    if hasattr(os, "O_TMPFILE") and _OPEN_FILES.is_dir():
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o600)
    return None


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in (each for pattern in _DRAFTS for each in folder.glob(pattern)):
        with suppress(OSError):
            if draft.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                draft.unlink()


_PASSING_FOLDERS = ("exports", "uploads", "lost+found")


@dataclass
class Written:
    rows: int = 0
    files: int = 0
    bad_files: list[str] = field(default_factory=list)
    """Missing, unreadable or damaged in the store."""


def write_backup(file: BinaryIO) -> Written:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        with _snapshot():
            manifest = _write_tables(archive)
            of_damage = apps.get_model("earthquakes", "InspectionPhoto").objects
            hashes = Photo.objects.values_list("sha256", flat=True).union(
                of_damage.values("sha256")
            )
            photos = {Photo(sha256=each).path for each in hashes}
            findings = apps.get_model("programme", "Finding").objects.only("report_sha256")
            photos |= {finding.report_path for finding in findings}
        owed = set(photos)
        written = Written(rows=sum(table["rows"] for table in manifest["tables"].values()))
        # A photo is stored before its row and never removed, so the snapshot's are all there.
        for name in sorted({*_stored_files("", owed)} | photos):
            if (content := _read(name)) is None:
                owed.add(name)
                continue
            archive.writestr(FILES + name, content, zipfile.ZIP_STORED)  # compressed already
            written.files += 1
            if hashlib.sha256(content).hexdigest() == name.rpartition("/")[2]:
                owed.discard(name)
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    written.bad_files = sorted(owed)
    return written


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment's view of every table, which holds up no writer."""
    connection.ensure_connection()
    database: Any = connection
    usual = getattr(database, "transaction_mode", None)
    database.transaction_mode = "DEFERRED"  # SQLite's; our usual mode takes the write lock
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                connection.cursor().execute(
                    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
                )
            yield
    finally:
        database.transaction_mode = usual


def _write_tables(archive: zipfile.ZipFile) -> dict[str, Any]:
    executor = MigrationExecutor(connection)
    migrations = executor.loader.graph.leaf_nodes()
    if executor.migration_plan(migrations):
        raise Explained(
            "The database is empty or behind this version. Run `quakescreen migrate` first."
        )
    tables = {}
    for model in kept_models(apps):
        columns, count = [each.attname for each in model._meta.concrete_fields], 0
        with archive.open(
            f"{TABLES}{model._meta.label_lower}.jsonl", "w", force_zip64=True
        ) as file:
            for values in model._base_manager.order_by("pk").values_list(*columns).iterator(1000):
                file.write(encode_row(values))
                count += 1
        tables[model._meta.label_lower] = {"columns": columns, "rows": count}
    return {
        "format": FORMAT,
        "made_at": timezone.now().isoformat(),
        "migrations": [each for each in migrations if each[0] in our_apps()],
        "tables": tables,
    }


def _stored_files(folder: str, unreadable: set[str]) -> Iterator[str]:
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    except OSError:
        _require_store()
        unreadable.add(folder)
        return
    yield from (folder + name for name in names if not name.endswith(".part"))
    for name in folders:
        if folder + name not in _PASSING_FOLDERS:
            yield from _stored_files(f"{folder}{name}/", unreadable)


def _read(name: str) -> bytes | None:
    try:
        with default_storage.open(name) as file:
            return bytes(file.read())
    except FileNotFoundError:
        return None
    except OSError:
        _require_store()
        return None


def _require_store() -> None:
    """One bad file is left out. A backup that lacked them all might replace a good one."""
    try:
        default_storage.listdir("")
    except OSError as error:
        raise Explained(
            f"No backup was made, because the photo store cannot be read: {error}"
        ) from None
