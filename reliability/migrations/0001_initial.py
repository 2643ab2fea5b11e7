import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import cmms.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("equipment", "0002_links_to_work_orders"),
        ("inventory", "0002_links_to_work_orders"),
        ("workorders", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="StaleMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("marked_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_routine", models.BooleanField(default=False)),
                ("claim", models.UUIDField(db_index=True, null=True)),
                ("claimed_at", models.DateTimeField(null=True)),
                ("error", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Assumptions",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(editable=False, max_length=255, null=True, unique=True)),
                ("search_text", models.TextField(default="", editable=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="recorded"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False, verbose_name="last changed"
                    ),
                ),
                ("population", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "family",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("weibull-3", "Weibull with three parameters"),
                            ("exponential", "Exponential"),
                            ("lognormal", "Lognormal"),
                            ("normal", "Normal"),
                        ],
                        help_text="Leave empty for the Weibull.",
                        max_length=16,
                        verbose_name="life law for advice",
                    ),
                ),
                (
                    "preventive_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="Leave empty to take it from the records.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of a planned replacement",
                    ),
                ),
                (
                    "corrective_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="With its downtime. Leave empty to take it from the records.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of a failure",
                    ),
                ),
                (
                    "inspection_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only if an inspection can find the failure coming.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an inspection",
                    ),
                ),
                (
                    "required_reliability",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="Only where safety comes first, such as 0.99. It then sets the interval, whatever the costs.",
                        max_digits=6,
                        null=True,
                        verbose_name="required reliability",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="why")),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="recorded by",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "verbose_name": "assumptions",
                "verbose_name_plural": "assumptions",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(editable=False, max_length=255, null=True, unique=True)),
                ("search_text", models.TextField(default="", editable=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="recorded"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False, verbose_name="last changed"
                    ),
                ),
                ("topic", models.CharField(db_index=True, editable=False, max_length=80)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("interval", "Interval"),
                            ("inspection", "Inspection"),
                            ("stock", "Stock"),
                            ("condition", "Condition"),
                        ],
                        editable=False,
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                (
                    "proposal",
                    models.CharField(
                        choices=[
                            ("replace", "Replace by age"),
                            ("overhaul", "Overhaul"),
                            ("inspect", "Inspect"),
                            ("stop", "Stop the plan"),
                            ("set-minimum", "Change the minimum"),
                            ("visit", "Visit before the limit"),
                            ("run-to-failure", "Run to failure"),
                            ("keep", "Keep the present policy"),
                            ("wait", "Wait for more data"),
                            ("enter", "Needs data"),
                            ("see-part", "See its part"),
                        ],
                        editable=False,
                        max_length=16,
                    ),
                ),
                ("is_applied", models.BooleanField(editable=False, verbose_name="applied")),
                ("summary", models.TextField(editable=False, verbose_name="advice")),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="why")),
                ("amount", models.FloatField(editable=False, null=True)),
                ("yearly_saving", models.FloatField(editable=False, null=True, verbose_name="saving a year")),
                ("basis", models.JSONField(default=dict, editable=False)),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="recorded by",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "plans",
                    models.ManyToManyField(
                        editable=False, related_name="+", to="workorders.plan", verbose_name="plans"
                    ),
                ),
            ],
            options={
                "verbose_name": "decision",
                "verbose_name_plural": "decisions",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="FmecaRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(editable=False, max_length=255, null=True, unique=True)),
                ("search_text", models.TextField(default="", editable=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="recorded"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False, verbose_name="last changed"
                    ),
                ),
                ("effect", models.CharField(blank=True, max_length=200, verbose_name="effect")),
                (
                    "severity",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="10 is the worst.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="severity",
                    ),
                ),
                (
                    "occurrence",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="occurrence",
                    ),
                ),
                (
                    "detection",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="10 if it gives no warning.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="detection",
                    ),
                ),
                ("action", models.CharField(blank=True, max_length=200, verbose_name="action")),
                (
                    "severity_after",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="severity after",
                    ),
                ),
                (
                    "occurrence_after",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="occurrence after",
                    ),
                ),
                (
                    "detection_after",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="detection after",
                    ),
                ),
                ("taken", models.CharField(blank=True, editable=False, max_length=64, verbose_name="became")),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="recorded by",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fmeca_rows",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "mode",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.failuremode",
                        verbose_name="failure mode",
                    ),
                ),
            ],
            options={
                "verbose_name": "FMECA row",
                "verbose_name_plural": "FMECA worksheet",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Forecast",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
                ("pinned_life", models.JSONField(null=True)),
                ("unit", models.CharField(default="h", max_length=20, verbose_name="unit")),
                ("since", models.DateTimeField(verbose_name="trend since")),
                ("readings", models.PositiveIntegerField(verbose_name="readings")),
                ("daily_rate", models.FloatField(verbose_name="change a day")),
                ("limit_on", models.DateField(null=True, verbose_name="limit expected")),
                ("earliest_on", models.DateField(null=True, verbose_name="at the earliest")),
                ("latest_on", models.DateField(null=True, verbose_name="at the latest")),
                ("next_visit_on", models.DateField(null=True, verbose_name="next planned visit")),
                (
                    "point",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.measurementpoint",
                        verbose_name="point",
                    ),
                ),
            ],
            options={
                "verbose_name": "wear forecast",
                "verbose_name_plural": "wear forecasts",
                "ordering": [models.OrderBy(models.F("limit_on"), nulls_last=True), "pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAssumptions",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("population", models.CharField(db_index=True, editable=False, max_length=64)),
                (
                    "family",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("weibull-3", "Weibull with three parameters"),
                            ("exponential", "Exponential"),
                            ("lognormal", "Lognormal"),
                            ("normal", "Normal"),
                        ],
                        help_text="Leave empty for the Weibull.",
                        max_length=16,
                        verbose_name="life law for advice",
                    ),
                ),
                (
                    "preventive_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="Leave empty to take it from the records.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of a planned replacement",
                    ),
                ),
                (
                    "corrective_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="With its downtime. Leave empty to take it from the records.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of a failure",
                    ),
                ),
                (
                    "inspection_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only if an inspection can find the failure coming.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an inspection",
                    ),
                ),
                (
                    "required_reliability",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="Only where safety comes first, such as 0.99. It then sets the interval, whatever the costs.",
                        max_digits=6,
                        null=True,
                        verbose_name="required reliability",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="why")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical assumptions",
                "verbose_name_plural": "historical assumptions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDecision",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("topic", models.CharField(db_index=True, editable=False, max_length=80)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("interval", "Interval"),
                            ("inspection", "Inspection"),
                            ("stock", "Stock"),
                            ("condition", "Condition"),
                        ],
                        editable=False,
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                (
                    "proposal",
                    models.CharField(
                        choices=[
                            ("replace", "Replace by age"),
                            ("overhaul", "Overhaul"),
                            ("inspect", "Inspect"),
                            ("stop", "Stop the plan"),
                            ("set-minimum", "Change the minimum"),
                            ("visit", "Visit before the limit"),
                            ("run-to-failure", "Run to failure"),
                            ("keep", "Keep the present policy"),
                            ("wait", "Wait for more data"),
                            ("enter", "Needs data"),
                            ("see-part", "See its part"),
                        ],
                        editable=False,
                        max_length=16,
                    ),
                ),
                ("is_applied", models.BooleanField(editable=False, verbose_name="applied")),
                ("summary", models.TextField(editable=False, verbose_name="advice")),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="why")),
                ("amount", models.FloatField(editable=False, null=True)),
                ("yearly_saving", models.FloatField(editable=False, null=True, verbose_name="saving a year")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical decision",
                "verbose_name_plural": "historical decisions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFmecaRow",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("effect", models.CharField(blank=True, max_length=200, verbose_name="effect")),
                (
                    "severity",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="10 is the worst.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="severity",
                    ),
                ),
                (
                    "occurrence",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="occurrence",
                    ),
                ),
                (
                    "detection",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="10 if it gives no warning.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="detection",
                    ),
                ),
                ("action", models.CharField(blank=True, max_length=200, verbose_name="action")),
                (
                    "severity_after",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="severity after",
                    ),
                ),
                (
                    "occurrence_after",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="occurrence after",
                    ),
                ),
                (
                    "detection_after",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="detection after",
                    ),
                ),
                ("taken", models.CharField(blank=True, editable=False, max_length=64, verbose_name="became")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "mode",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.failuremode",
                        verbose_name="failure mode",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical FMECA row",
                "verbose_name_plural": "historical FMECA worksheet",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRecordedLife",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        help_text="Its number in another system, if it has one.",
                        max_length=64,
                        verbose_name="reference",
                    ),
                ),
                ("links", models.JSONField(default=dict)),
                (
                    "time",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="life in hours",
                    ),
                ),
                (
                    "failed",
                    models.BooleanField(
                        default=True,
                        help_text="Otherwise it was still working when last seen.",
                        verbose_name="ended in a failure",
                    ),
                ),
                (
                    "count",
                    models.PositiveIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="units with this life",
                    ),
                ),
                (
                    "entry",
                    models.DecimalField(
                        decimal_places=4,
                        default=0,
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="age when observation began",
                    ),
                ),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical undated life",
                "verbose_name_plural": "historical undated lives",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStudy",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("conclusion", models.TextField(blank=True, verbose_name="conclusion")),
                ("analysis", models.CharField(editable=False, max_length=40, verbose_name="analysis")),
                ("source", models.CharField(blank=True, db_index=True, editable=False, max_length=64)),
                ("selection", models.JSONField(default=dict, editable=False)),
                ("entered", models.JSONField(default=dict, editable=False)),
                ("computed_at", models.DateTimeField(editable=False, verbose_name="computed")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("done", "Done"),
                            ("queued", "Waiting for the worker"),
                            ("running", "Running"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="done",
                        editable=False,
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("signed_by", models.CharField(blank=True, editable=False, max_length=200, verbose_name="signed by")),
                ("signed_at", models.DateTimeField(editable=False, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipment",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical study",
                "verbose_name_plural": "historical studies",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Risk",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
                ("pinned_life", models.JSONField(null=True)),
                ("unit", models.CharField(default="h", max_length=20, verbose_name="unit")),
                ("place", models.CharField(max_length=100, unique=True)),
                ("population", models.CharField(max_length=64)),
                ("chance", models.FloatField(db_index=True)),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="equipment.equipment"
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=64, unique=True)),
                ("first_month", models.IntegerField()),
                ("last_month", models.IntegerField()),
                ("figures", models.JSONField(null=True)),
                ("computed_at", models.DateTimeField(null=True)),
                ("asked_at", models.DateTimeField(null=True)),
                ("is_wanted", models.BooleanField(default=False)),
                (
                    "equipment_type",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipmenttype",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.location"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StockRecommendation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
                ("pinned_life", models.JSONField(null=True)),
                ("unit", models.CharField(default="h", max_length=20, verbose_name="unit")),
                (
                    "basis",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("life-model", "Life model"),
                            ("failure-rate", "Failure rate"),
                            ("consumption", "Consumption"),
                        ],
                        max_length=16,
                        verbose_name="basis",
                    ),
                ),
                ("failures", models.PositiveBigIntegerField(default=0, verbose_name="failures seen")),
                ("issues", models.PositiveBigIntegerField(default=0, verbose_name="issues seen")),
                ("units_fitted", models.PositiveBigIntegerField(default=0, verbose_name="units fitted")),
                ("mean_demand", models.FloatField(null=True, verbose_name="demand in a lead time")),
                ("holding_cost", models.FloatField(null=True)),
                ("level", models.PositiveIntegerField(null=True, verbose_name="stock level")),
                ("level_low", models.PositiveIntegerField(null=True)),
                ("level_high", models.PositiveIntegerField(null=True)),
                ("cost", models.FloatField(null=True)),
                ("stockout_probability", models.FloatField(null=True, verbose_name="chance of running out")),
                ("minimum", models.DecimalField(decimal_places=3, max_digits=14, null=True)),
                ("minimum_stockout_probability", models.FloatField(null=True)),
                ("yearly_saving", models.FloatField(null=True)),
                ("saving_low", models.FloatField(null=True)),
                ("saving_high", models.FloatField(null=True)),
                ("curve", models.JSONField(default=list)),
                ("missing", models.JSONField(default=list)),
                (
                    "part",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "verbose_name": "stock recommendation",
                "verbose_name_plural": "stock levels",
                "ordering": ["part__key"],
            },
        ),
        migrations.CreateModel(
            name="Study",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(editable=False, max_length=255, null=True, unique=True)),
                ("search_text", models.TextField(default="", editable=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="recorded"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False, verbose_name="last changed"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("conclusion", models.TextField(blank=True, verbose_name="conclusion")),
                ("analysis", models.CharField(editable=False, max_length=40, verbose_name="analysis")),
                ("source", models.CharField(blank=True, db_index=True, editable=False, max_length=64)),
                ("selection", models.JSONField(default=dict, editable=False)),
                ("entered", models.JSONField(default=dict, editable=False)),
                ("headline", models.TextField(editable=False, verbose_name="answer")),
                ("result", models.JSONField(default=dict, editable=False)),
                ("report", models.JSONField(default=dict, editable=False)),
                ("data", models.JSONField(default=dict, editable=False)),
                ("computed_at", models.DateTimeField(editable=False, verbose_name="computed")),
                ("pending", models.JSONField(default=dict, editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("done", "Done"),
                            ("queued", "Waiting for the worker"),
                            ("running", "Running"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="done",
                        editable=False,
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("progress", models.FloatField(default=1, editable=False)),
                ("signed_by", models.CharField(blank=True, editable=False, max_length=200, verbose_name="signed by")),
                ("signed_at", models.DateTimeField(editable=False, null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="recorded by",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="equipment.equipment",
                    ),
                ),
            ],
            options={
                "verbose_name": "study",
                "verbose_name_plural": "studies",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Advice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
                ("pinned_life", models.JSONField(null=True)),
                ("unit", models.CharField(default="h", max_length=20, verbose_name="unit")),
                ("topic", models.CharField(max_length=80, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("interval", "Interval"),
                            ("inspection", "Inspection"),
                            ("stock", "Stock"),
                            ("condition", "Condition"),
                        ],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                (
                    "proposal",
                    models.CharField(
                        choices=[
                            ("replace", "Replace by age"),
                            ("overhaul", "Overhaul"),
                            ("inspect", "Inspect"),
                            ("stop", "Stop the plan"),
                            ("set-minimum", "Change the minimum"),
                            ("visit", "Visit before the limit"),
                            ("run-to-failure", "Run to failure"),
                            ("keep", "Keep the present policy"),
                            ("wait", "Wait for more data"),
                            ("enter", "Needs data"),
                            ("see-part", "See its part"),
                        ],
                        max_length=16,
                        verbose_name="proposal",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("applied", "Applied"),
                            ("dismissed", "Dismissed"),
                            ("settled", "No change proposed"),
                        ],
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("amount", models.FloatField(null=True)),
                ("is_pressing", models.BooleanField(default=False)),
                ("yearly_saving", models.FloatField(null=True, verbose_name="saving a year")),
                ("saving_low", models.FloatField(null=True)),
                ("saving_high", models.FloatField(null=True)),
                ("failures", models.PositiveBigIntegerField(default=0, verbose_name="failures seen")),
                ("missing", models.JSONField(default=list)),
                ("basis", models.JSONField(default=dict)),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "verbose_name": "advice",
                "verbose_name_plural": "all advice",
                "ordering": [
                    models.OrderBy(models.F("is_pressing"), descending=True),
                    models.OrderBy(
                        django.db.models.functions.comparison.Coalesce("yearly_saving", -1e300), descending=True
                    ),
                    models.OrderBy(models.F("id")),
                ],
                "indexes": [
                    models.Index(fields=["status", "yearly_saving"], name="reliability_status_faa8b3_idx"),
                    models.Index(
                        models.OrderBy(models.F("is_pressing"), descending=True),
                        models.OrderBy(
                            django.db.models.functions.comparison.Coalesce("yearly_saving", -1e300), descending=True
                        ),
                        models.OrderBy(models.F("id")),
                        name="advice_ranking",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
                ("pinned_life", models.JSONField(null=True)),
                ("unit", models.CharField(default="h", max_length=20, verbose_name="unit")),
                ("population", models.CharField(max_length=64, unique=True)),
                (
                    "scope",
                    models.CharField(
                        choices=[
                            ("equipment", "Machine"),
                            ("type", "Type"),
                            ("component", "Component"),
                            ("part", "Part"),
                            ("supplier", "Part by supplier"),
                        ],
                        max_length=16,
                        verbose_name="scope",
                    ),
                ),
                ("failures", models.PositiveBigIntegerField(verbose_name="failures")),
                ("suspensions", models.PositiveBigIntegerField(verbose_name="suspensions")),
                ("fitted_failures", models.PositiveBigIntegerField(default=0)),
                ("operating_time", models.FloatField(verbose_name="operating time")),
                ("hours_run", models.FloatField(default=0)),
                ("mtbf", models.FloatField(null=True, verbose_name="MTBF")),
                ("mtbf_low", models.FloatField(null=True)),
                ("mtbf_high", models.FloatField(null=True)),
                ("known_downtimes", models.PositiveBigIntegerField(default=0)),
                ("mttr", models.FloatField(null=True, verbose_name="MTTR")),
                ("availability", models.FloatField(null=True, verbose_name="availability")),
                ("shape_low", models.FloatField(null=True)),
                ("shape_high", models.FloatField(null=True)),
                ("scale_low", models.FloatField(null=True)),
                ("scale_high", models.FloatField(null=True)),
                ("pinned_family", models.CharField(blank=True, max_length=16)),
                ("b10", models.FloatField(null=True, verbose_name="B10 life")),
                ("misfit_probability", models.FloatField(null=True)),
                ("trend", models.CharField(blank=True, max_length=16, verbose_name="trend")),
                ("laplace", models.FloatField(null=True)),
                ("power_law_shape", models.FloatField(null=True)),
                ("power_law_scale", models.FloatField(null=True)),
                ("warning_codes", models.JSONField(default=list)),
                ("missing", models.JSONField(default=dict)),
                ("is_ageing", models.BooleanField(default=False)),
                ("lives", models.BinaryField()),
                ("first_month", models.PositiveIntegerField(null=True)),
                ("last_month", models.PositiveIntegerField(db_index=True, null=True)),
                ("months", models.BinaryField(default=bytes)),
                ("yearly_failures", models.FloatField(null=True)),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="equipment.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "assessment",
                "verbose_name_plural": "assessments",
                "ordering": ["-failures", "pk"],
                "indexes": [
                    models.Index(fields=["scope", "availability"], name="reliability_scope_fc0cb3_idx"),
                    models.Index(fields=["-failures", "id"], name="reliability_failure_e211f1_idx"),
                ],
            },
        ),
        migrations.CreateModel(
            name="RecordedLife",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(editable=False, max_length=255, null=True, unique=True)),
                ("search_text", models.TextField(default="", editable=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="recorded"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False, verbose_name="last changed"
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        help_text="Its number in another system, if it has one.",
                        max_length=64,
                        verbose_name="reference",
                    ),
                ),
                ("fingerprint", models.CharField(blank=True, editable=False, max_length=32)),
                (
                    "time",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="life in hours",
                    ),
                ),
                (
                    "failed",
                    models.BooleanField(
                        default=True,
                        help_text="Otherwise it was still working when last seen.",
                        verbose_name="ended in a failure",
                    ),
                ),
                (
                    "count",
                    models.PositiveIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="units with this life",
                    ),
                ),
                (
                    "entry",
                    models.DecimalField(
                        decimal_places=4,
                        default=0,
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="age when observation began",
                    ),
                ),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="recorded by",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "undated life",
                "verbose_name_plural": "undated lives",
                "ordering": ["-pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("time__gt", models.F("entry"))), name="life_ends_after_its_entry"
                    )
                ],
            },
        ),
    ]
