import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("register", "0015_desk_signs"),
        ("surveys", "0022_desk_signs"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Assignment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("open", "open"),
                            ("cancelled", "cancelled"),
                            ("done", "done"),
                            ("disputed", "disputed"),
                            ("settled", "settled"),
                        ],
                        default="open",
                        max_length=12,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "building",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="register.building",
                    ),
                ),
                (
                    "screener",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("percent", models.FloatField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SecondScreening",
            fields=[
                (
                    "assignment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="screening",
                        serialize=False,
                        to="quality.assignment",
                    ),
                ),
                ("row", models.JSONField()),
                ("photos", models.JSONField(default=list)),
                ("sketch", models.JSONField(default=list)),
                ("seconds_taken", models.PositiveIntegerField(null=True)),
                ("is_blind", models.BooleanField()),
                ("dangerous", models.BooleanField()),
                (
                    "first_action",
                    models.CharField(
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
                ("first_reasons", models.JSONField()),
                (
                    "second_action",
                    models.CharField(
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
                ("second_reasons", models.JSONField()),
                (
                    "direction",
                    models.CharField(
                        choices=[("worse", "worse"), ("same", "same"), ("better", "better")],
                        max_length=8,
                    ),
                ),
                ("questions", models.JSONField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="surveys.revision",
                    ),
                ),
                (
                    "first_screener",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                (
                    "assignment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="settlement",
                        serialize=False,
                        to="quality.assignment",
                    ),
                ),
                (
                    "ruling",
                    models.CharField(
                        choices=[
                            ("keep_first", "keep_first"),
                            ("take_second", "take_second"),
                            ("return", "return"),
                        ],
                        max_length=12,
                    ),
                ),
                ("comment", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "last_review",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="surveys.review",
                    ),
                ),
                (
                    "reviewer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(fields=["screener", "stage"], name="quality_ass_screene_32802a_idx"),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(
                fields=["stage", "created_at", "id"], name="quality_ass_stage_f04a92_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("stage", "open")),
                fields=("building",),
                name="one_open_assignment",
            ),
        ),
    ]
