from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("surveys", "0021_cause_tag"),
    ]

    operations = [
        migrations.AddField(
            model_name="revision",
            name="seconds_taken",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="backlog",
            name="cause",
            field=models.CharField(
                choices=[
                    ("survey", "survey"),
                    ("calculation", "calculation"),
                    ("rules", "rules"),
                    ("hazard", "hazard"),
                    ("spectra", "spectra"),
                    ("choice", "choice"),
                    ("merge", "merge"),
                    ("finding", "finding"),
                    ("works", "works"),
                    ("tag", "tag"),
                    ("approval", "approval"),
                    ("double", "double"),
                    ("type_plan", "type_plan"),
                    ("plan_finding", "plan_finding"),
                    ("second", "second"),
                    ("upgrade", "upgrade"),
                ],
                max_length=16,
            ),
        ),
        migrations.AlterField(
            model_name="move",
            name="cause",
            field=models.CharField(
                choices=[
                    ("survey", "survey"),
                    ("calculation", "calculation"),
                    ("rules", "rules"),
                    ("hazard", "hazard"),
                    ("spectra", "spectra"),
                    ("choice", "choice"),
                    ("merge", "merge"),
                    ("finding", "finding"),
                    ("works", "works"),
                    ("tag", "tag"),
                    ("approval", "approval"),
                    ("double", "double"),
                    ("type_plan", "type_plan"),
                    ("plan_finding", "plan_finding"),
                    ("second", "second"),
                    ("upgrade", "upgrade"),
                ],
                max_length=16,
            ),
        ),
        migrations.AlterField(
            model_name="revision",
            name="source",
            field=models.CharField(
                choices=[
                    ("sheet", "sheet"),
                    ("api", "api"),
                    ("tablet", "tablet"),
                    ("merge", "merge"),
                    ("works", "works"),
                    ("plan", "plan"),
                    ("second", "second"),
                ],
                max_length=8,
            ),
        ),
        migrations.AlterField(
            model_name="score",
            name="cause",
            field=models.CharField(
                blank=True,
                choices=[
                    ("survey", "survey"),
                    ("calculation", "calculation"),
                    ("rules", "rules"),
                    ("hazard", "hazard"),
                    ("spectra", "spectra"),
                    ("choice", "choice"),
                    ("merge", "merge"),
                    ("finding", "finding"),
                    ("works", "works"),
                    ("tag", "tag"),
                    ("approval", "approval"),
                    ("double", "double"),
                    ("type_plan", "type_plan"),
                    ("plan_finding", "plan_finding"),
                    ("second", "second"),
                    ("upgrade", "upgrade"),
                ],
                max_length=16,
            ),
        ),
        migrations.AddIndex(
            model_name="photo",
            index=models.Index(fields=["sha256"], name="surveys_pho_sha256_40d304_idx"),
        ),
    ]
