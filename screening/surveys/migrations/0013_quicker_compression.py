"""On PostgreSQL, new results are compressed with LZ4. Without it, storing them is only slower."""

from contextlib import suppress
from typing import Any

from django.db import DatabaseError, migrations, transaction


def use_lz4(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        with suppress(DatabaseError), transaction.atomic():
            editor.execute("ALTER TABLE surveys_score ALTER result SET COMPRESSION lz4")


class Migration(migrations.Migration):
    dependencies = [("surveys", "0012_indexes_for_bulk_work")]
    operations = [migrations.RunPython(use_lz4, migrations.RunPython.noop)]
