from decimal import Decimal

import django.core.validators
from django.db import migrations, models


def mark_results_stale(apps, schema_editor):
    """Stored lives and advice follow the earlier rules until a worker computes them again."""
    assessments, marks = (apps.get_model("reliability", name) for name in ("Assessment", "StaleMark"))
    subjects = assessments.objects.order_by("subject").values_list("subject", flat=True).distinct()
    marks.objects.bulk_create((marks(subject=subject, is_routine=True) for subject in subjects), batch_size=500)


class Migration(migrations.Migration):
    dependencies = [
        ("reliability", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="advice",
            name="break_even_ratio",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="advice",
            name="by_location",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="advice",
            name="charts",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="advice",
            name="findings",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="advice",
            name="is_estimated",
            field=models.BooleanField(default=False, verbose_name="on an estimated cost"),
        ),
        migrations.AddField(
            model_name="advice",
            name="warning_codes",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="assessment",
            name="verdict",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="assumptions",
            name="shape",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                help_text="Only if it is known from elsewhere. Advice then learns just the scale, even from one failure.",
                max_digits=5,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.1")),
                    django.core.validators.MaxValueValidator(20),
                ],
                verbose_name="Weibull shape",
            ),
        ),
        migrations.AddField(
            model_name="decision",
            name="is_estimated",
            field=models.BooleanField(default=False, editable=False, verbose_name="on an estimated cost"),
        ),
        migrations.AddField(
            model_name="historicalassumptions",
            name="shape",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                help_text="Only if it is known from elsewhere. Advice then learns just the scale, even from one failure.",
                max_digits=5,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.1")),
                    django.core.validators.MaxValueValidator(20),
                ],
                verbose_name="Weibull shape",
            ),
        ),
        migrations.AddField(
            model_name="historicaldecision",
            name="is_estimated",
            field=models.BooleanField(default=False, editable=False, verbose_name="on an estimated cost"),
        ),
        migrations.AlterField(
            model_name="assumptions",
            name="family",
            field=models.CharField(
                blank=True,
                choices=[
                    ("weibull-3", "Weibull with three parameters"),
                    ("exponential", "Exponential"),
                    ("lognormal", "Lognormal"),
                    ("normal", "Normal"),
                ],
                help_text="Leave empty to weigh several laws.",
                max_length=16,
                verbose_name="life law for advice",
            ),
        ),
        migrations.AlterField(
            model_name="historicalassumptions",
            name="family",
            field=models.CharField(
                blank=True,
                choices=[
                    ("weibull-3", "Weibull with three parameters"),
                    ("exponential", "Exponential"),
                    ("lognormal", "Lognormal"),
                    ("normal", "Normal"),
                ],
                help_text="Leave empty to weigh several laws.",
                max_length=16,
                verbose_name="life law for advice",
            ),
        ),
        migrations.RunPython(mark_results_stale, migrations.RunPython.noop),
    ]
