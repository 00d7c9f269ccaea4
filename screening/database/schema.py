"""Bringing the schema up to date, and the triggers that keep history from changing."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.dispatch import Signal

from screening.database import Permanent

_LONGEST_UPGRADE_SECONDS = 86_400
schema_is_current = Signal()
"""Sent at every start, for upgrade steps that need today's code. They must be safe to repeat."""


def migrate_if_needed() -> None:
    with _one_process_at_a_time():
        if _has_migrations_to_run():
            call_command("migrate", verbosity=0, interactive=False)
        else:
            schema_is_current.send(None)


@contextmanager
def _one_process_at_a_time() -> Iterator[None]:
    """The lock has a connection of its own, so it outlasts each migration and ends with its process."""
    if connection.vendor == "sqlite":
        path = f"{connection.settings_dict['NAME']}-starting"
        with closing(sqlite3.connect(path, timeout=_LONGEST_UPGRADE_SECONDS)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
    else:
        with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as own:
            own.set_autocommit(False)
            own.cursor().execute("SET LOCAL lock_timeout = 0")
            own.cursor().execute("SELECT pg_advisory_xact_lock(hashtext('quakescreen starting'))")
            yield


def announce_current_schema(**_: Any) -> None:
    if not _has_migrations_to_run():
        schema_is_current.send(None)


def _has_migrations_to_run() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def use_full_batches(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Django 5.2 assumes SQLite's old limit of 999 values, which is 20 revisions to a query."""
    if connection.vendor == "sqlite":
        limit = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        connection.features.max_query_params = limit


def _permanent_tables(using: str) -> list[str]:
    existing = connections[using].introspection.table_names()
    tables = (model._meta.db_table for model in apps.get_models() if issubclass(model, Permanent))
    return [table for table in tables if table in existing]


def drop_guards(using: str = "default", **_: Any) -> None:
    """Migrations may rewrite rows, and SQLite loses a table's triggers when it alters it."""
    with connections[using].cursor() as cursor:
        for table in _permanent_tables(using):
            for verb in ("update", "delete"):
                on_table = "" if connections[using].vendor == "sqlite" else f" ON {table}"
                cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{verb}{on_table}")


def install_guards(using: str = "default", **_: Any) -> None:
    sqlite = connections[using].vendor == "sqlite"
    with connections[using].cursor() as cursor:
        if not sqlite:
            cursor.execute(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ "
                "BEGIN RAISE integrity_constraint_violation USING MESSAGE = 'row is permanent'; "
                "END $$"
            )
        for table in _permanent_tables(using):
            for verb in ("update", "delete"):
                trigger = f"{table}_no_{verb} BEFORE {verb} ON {table} FOR EACH ROW"
                cursor.execute(
                    f"CREATE TRIGGER IF NOT EXISTS {trigger} "
                    "BEGIN SELECT RAISE(ABORT, 'row is permanent'); END"
                    if sqlite
                    else f"CREATE OR REPLACE TRIGGER {trigger} EXECUTE FUNCTION refuse_change()"
                )
