from typing import Any

from django.db import migrations, models


def keep_only_a_stricter_limit(apps: Any, editor: Any) -> None:
    policies = apps.get_model("surveys", "Policy").objects.using(editor.connection.alias)
    policies.filter(calculation_limit_tenths__lt=14).update(calculation_limit_tenths=14)


class Migration(migrations.Migration):
    dependencies = [
        ("surveys", "0015_results_as_written"),
    ]

    operations = [
        migrations.AddField(
            model_name="revision",
            name="walls_tied",
            field=models.BooleanField(null=True),
        ),
        migrations.AlterField(
            model_name="policy",
            name="calculation_limit_tenths",
            field=models.SmallIntegerField(default=14),
        ),
        migrations.RunPython(keep_only_a_stricter_limit, migrations.RunPython.noop),
    ]
