"""Reading a backup into an empty installation, on either database and from any earlier version."""

import json
import zipfile
import zlib
from typing import IO, Any

from django.apps.registry import Apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import DateField, Model

from screening.accounts.models import User
from screening.core.batches import batched
from screening.operations.archive import FILES, FORMAT, MANIFEST, TABLES, decode_value, kept_models
from screening.register.models import School
from screening.values.errors import Explained


def restore_backup(file: IO[bytes], called: str) -> int:
    """Returns the number of rows. They go into the schema of their day, which is then migrated."""
    with _opened(file, called) as archive:
        manifest = json.loads(archive.read(MANIFEST))
        migrations = [(app, name) for app, name in manifest["migrations"]]
        known = MigrationExecutor(connection).loader.graph.nodes
        if manifest["format"] > FORMAT or not all(each in known for each in migrations):
            raise Explained("This backup was made by a later version. Upgrade QuakeScreen first.")
        _clear_unused_database()
        for name in archive.namelist():
            if name.startswith(FILES):
                default_storage.save(name.removeprefix(FILES), ContentFile(archive.read(name)))
        apps = MigrationExecutor(connection).migrate(migrations).apps
        rows = _load_tables(archive, manifest["tables"], apps)
    call_command("migrate", verbosity=0, interactive=False)
    return rows


def _opened(file: IO[bytes], called: str) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
        if MANIFEST in archive.namelist() and archive.testzip() is None:
            return archive
    except (zipfile.BadZipFile, zlib.error, EOFError):
        pass
    raise Explained(f"{called} is damaged, or is not a QuakeScreen backup. Nothing was changed.")


def _clear_unused_database() -> None:
    """`serve`, or a restore that stopped, may have made the tables of any version."""
    loader = MigrationExecutor(connection).loader
    applied = loader.project_state([*loader.applied_migrations.keys() & loader.graph.nodes])
    tables = {each._meta.db_table for each in applied.apps.get_models(include_auto_created=True)}
    tables.update(connection.introspection.django_table_names(only_existing=True))
    if any(
        model._meta.db_table in tables and model._base_manager.exists() for model in (User, School)
    ):
        raise Explained(
            "This installation already holds people or schools. Restore into an empty one."
        )
    with connection.schema_editor() as editor:
        for table in (*tables, "django_migrations"):
            cascade = " CASCADE" if connection.vendor == "postgresql" else ""
            editor.execute(f"DROP TABLE IF EXISTS {editor.quote_name(table)}{cascade}")


@transaction.atomic
def _load_tables(archive: zipfile.ZipFile, tables: dict[str, Any], apps: Apps) -> int:
    models = list(kept_models(apps))
    for model in models:
        _load_table(archive, model, tables[model._meta.label_lower]["columns"])
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    return sum(table["rows"] for table in tables.values())


def _load_table(archive: zipfile.ZipFile, model: type[Model], columns: list[str]) -> None:
    fields = {each.attname: each for each in model._meta.concrete_fields}
    for field in fields.values():
        if isinstance(field, DateField):  # on a migration's copy of the model, not the live one
            field.auto_now = field.auto_now_add = False
    with archive.open(f"{TABLES}{model._meta.label_lower}.jsonl") as file:
        for lines in batched(file, 500):
            rows = (zip(columns, json.loads(line), strict=True) for line in lines)
            model._base_manager.bulk_create(
                model(**{name: decode_value(fields[name], value) for name, value in row})
                for row in rows
            )
