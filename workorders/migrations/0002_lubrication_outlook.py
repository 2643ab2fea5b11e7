import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("workorders", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="LubricationOutlook",
            fields=[
                (
                    "plan",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="outlook",
                        serialize=False,
                        to="workorders.plan",
                    ),
                ),
                ("counted_on", models.DateField()),
                ("visits", models.JSONField()),
            ],
        ),
    ]
