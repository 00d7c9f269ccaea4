from typing import Any

from django.db import migrations, models


def keep_published_badges(apps: Any, editor: Any) -> None:
    rows = apps.get_model("programme", "PublishedRow").objects.using(editor.connection.alias)
    rows.filter(assessment="not_safe").update(action="act_first")
    rows.filter(assessment="safe").update(action="maintain")


class Migration(migrations.Migration):
    dependencies = [
        ("programme", "0002_indexes_for_bulk_work"),
    ]

    operations = [
        migrations.AddField(
            model_name="publishedrow",
            name="action",
            field=models.CharField(
                choices=[
                    ("act_first", "act_first"),
                    ("evaluate", "evaluate"),
                    ("repair", "repair"),
                    ("await_calculation", "await_calculation"),
                    ("maintain", "maintain"),
                ],
                default="evaluate",
                max_length=20,
            ),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="publishedrow",
            name="repairs",
            field=models.JSONField(default=list),
        ),
        migrations.AlterField(
            model_name="publishedrow",
            name="collapse_probability_from",
            field=models.CharField(
                blank=True,
                choices=[
                    ("calculation", "calculation"),
                    ("class", "class"),
                    ("table", "table"),
                    ("finding", "finding"),
                ],
                max_length=16,
            ),
        ),
        migrations.RunPython(keep_published_badges, migrations.RunPython.noop),
    ]
