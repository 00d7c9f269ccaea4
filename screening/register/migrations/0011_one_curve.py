from typing import Any

from django.db import migrations, models


def act_on_stored_answers(apps: Any, editor: Any) -> None:
    """The upgrade then assesses every building, and gives it its own action and curve."""
    for name in ("Building", "OfficialBuilding", "Tally", "School"):
        rows = apps.get_model("register", name).objects.using(editor.connection.alias)
        rows.filter(assessment="not_safe").update(action="act_first")
        rows.filter(assessment="needs_engineer").update(action="evaluate")
        rows.filter(assessment="safe").update(action="maintain")


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0010_indexes_for_bulk_work"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="building",
            name="collapse_factor",
        ),
        migrations.RemoveField(
            model_name="officialbuilding",
            name="collapse_factor",
        ),
        migrations.AddField(
            model_name="building",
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
            model_name="building",
            name="answer_before_wait",
            field=models.CharField(
                blank=True,
                choices=[
                    ("not_safe", "not_safe"),
                    ("needs_engineer", "needs_engineer"),
                    ("safe", "safe"),
                ],
                max_length=16,
            ),
        ),
        migrations.AddField(
            model_name="building",
            name="calculated_tenths",
            field=models.SmallIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="building",
            name="capacity_pga_g",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="building",
            name="collapse_dispersion",
            field=models.FloatField(default=1.15),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="building",
            name="collapse_median_g",
            field=models.FloatField(default=0.65),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="building",
            name="has_repairs",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="building",
            name="repairs",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="officialbuilding",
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
            model_name="officialbuilding",
            name="calculated_tenths",
            field=models.SmallIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="officialbuilding",
            name="capacity_pga_g",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="officialbuilding",
            name="collapse_dispersion",
            field=models.FloatField(default=1.15),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="officialbuilding",
            name="collapse_median_g",
            field=models.FloatField(default=0.65),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="officialbuilding",
            name="has_repairs",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="officialbuilding",
            name="repairs",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="school",
            name="action",
            field=models.CharField(
                blank=True,
                choices=[
                    ("act_first", "act_first"),
                    ("evaluate", "evaluate"),
                    ("repair", "repair"),
                    ("await_calculation", "await_calculation"),
                    ("maintain", "maintain"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="school",
            name="evaluate_count",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="school",
            name="repair_count",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="tally",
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
        migrations.AlterField(
            model_name="building",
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
        migrations.AlterField(
            model_name="officialbuilding",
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
        migrations.AddIndex(
            model_name="building",
            index=models.Index(
                fields=["action", "priority", "id"], name="register_bu_action_1ee1cd_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="officialbuilding",
            index=models.Index(
                fields=["action", "priority", "id"], name="register_of_action_ab224b_idx"
            ),
        ),
        migrations.RunPython(act_on_stored_answers, migrations.RunPython.noop),
    ]
