"""What QuakeScreen asks of its database beyond Django's defaults."""

import sqlite3
from collections.abc import Iterable
from typing import Any
from uuid import UUID

import orjson
from django.apps import apps
from django.core.exceptions import EmptyResultSet
from django.core.management import call_command
from django.db import connection, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.models.fields.json import KeyTransform
from django.dispatch import Signal

_ROWS_EXPECTED_OF_A_SUBQUERY = 25  # by SQLite's planner
schema_is_current = Signal()
"""Sent at every start, for upgrade steps that need today's code. They must be safe to repeat."""


class Permanent(models.Model):
    """A row that is never changed or removed. A trigger holds even raw SQL to that."""

    class Meta:
        abstract = True


class QuickJSON(models.JSONField):
    """For columns that lists read by the thousand. To a migration it is a `JSONField`."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        if type(value) is str and not isinstance(expression, KeyTransform):
            return orjson.loads(value)
        return super().from_db_value(value, expression, connection)

    def deconstruct(self) -> Any:
        name, _, arguments, options = super().deconstruct()
        return name, "django.db.models.JSONField", arguments, options


class WholeJSON(QuickJSON):
    """For a large value that is nearly always read whole. PostgreSQL keeps it as it was written.

    Its `jsonb` takes twice as long to write and four times as long to read, but can be compared.
    """

    deconstruct = models.JSONField.deconstruct

    def db_type(self, connection: Any) -> str | None:
        return "json" if connection.vendor == "postgresql" else super().db_type(connection)

    def select_format(self, compiler: Any, sql: str, params: Any) -> Any:
        """Or the driver would parse it."""
        return f"({sql})::text" if compiler.connection.vendor == "postgresql" else sql, params


@models.Field.register_lookup
@models.ForeignObject.register_lookup
class Among(models.Lookup[Any]):
    """As `__in`, for thousands of UUIDs or of strings, which are sent as one value."""

    lookup_name, prepare_rhs = "among", False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, values = self.process_lhs(compiler, connection)
        field = self.lhs.output_field
        while field.is_relation:
            field = field.target_field
        is_uuid = isinstance(field, models.UUIDField)
        if not (listed := list(map(_hex, self.rhs) if is_uuid else self.rhs)):
            raise EmptyResultSet
        if len(listed) <= _ROWS_EXPECTED_OF_A_SUBQUERY:
            return f"{column} IN ({', '.join(['%s'] * len(listed))})", (*values, *listed)
        values = (*values, orjson.dumps(listed).decode())
        if connection.vendor == "sqlite":
            return f"{column} IN (SELECT value FROM json_each(%s))", values
        # Shown so many, PostgreSQL reads the whole of a table that it has not yet analysed.
        return f"{column} = ANY({array_from_json('uuid' if is_uuid else 'text')})", values


def array_from_json(element_type: str) -> str:
    """For PostgreSQL. The driver is far slower than orjson to write a long array."""
    return f"ARRAY(SELECT json_array_elements_text(%s)::{element_type})"


def _hex(pk: UUID | str) -> str:
    return pk.hex if isinstance(pk, UUID) else pk.replace("-", "").lower()


def codes(members: Iterable[str]) -> list[tuple[str, str]]:
    """A field's choices, with no words: rewording a label then needs no migration."""
    return [(str(member), str(member)) for member in members]


def migrate_if_needed() -> None:
    if _has_migrations_to_run():
        call_command("migrate", verbosity=0, interactive=False)
    else:
        schema_is_current.send(None)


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
