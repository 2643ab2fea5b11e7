from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="TaskFailure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("task", models.CharField(max_length=200, unique=True)),
                ("error", models.TextField()),
                ("failed_at", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
