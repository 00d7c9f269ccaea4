from importlib import import_module

from django.db import migrations

from screening.database import WholeJSON

compression = import_module("screening.surveys.migrations.0013_quicker_compression")


class Migration(migrations.Migration):
    dependencies = [("surveys", "0014_walls_as_answers")]

    operations = [
        migrations.AlterField("score", "result", WholeJSON()),
        # A change of type resets it.
        migrations.RunPython(compression.use_lz4, migrations.RunPython.noop),
    ]
