from typing import Any

from django.db import migrations, models
from django.db.models.functions import Cast, Floor


def find_spots(apps: Any, _editor: Any) -> None:
    row, column = (
        Cast(Floor((models.F(name) + start) * 5000), models.BigIntegerField())
        for name, start in (("latitude", 90), ("longitude", 180))
    )
    apps.get_model("register", "Building").objects.update(spot=row * 2_000_000 + column)


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0014_tag"),
    ]

    operations = [
        migrations.AddField(
            model_name="building",
            name="spot",
            field=models.BigIntegerField(null=True),
        ),
        migrations.RunPython(find_spots, migrations.RunPython.noop),
        migrations.AddIndex(
            model_name="building",
            index=models.Index(fields=["spot", "school"], name="register_bu_spot_5fd54c_idx"),
        ),
    ]
