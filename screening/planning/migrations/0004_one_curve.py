from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("planning", "0003_indexes_for_bulk_work"),
    ]

    operations = [
        migrations.AddField(
            model_name="keptstudy",
            name="has_every_scheme",
            field=models.BooleanField(default=False),
        ),
    ]
