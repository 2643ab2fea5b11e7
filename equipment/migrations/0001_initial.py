from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import cmms.core.fields
import cmms.core.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Component",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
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
            ],
            options={
                "verbose_name": "component",
                "verbose_name_plural": "components",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Cause",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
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
            ],
            options={
                "verbose_name": "failure cause",
                "verbose_name_plural": "failure causes",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="EquipmentType",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                (
                    "components",
                    models.ManyToManyField(
                        blank=True,
                        help_text="What can fail on a machine of this type.",
                        related_name="equipment_types",
                        to="equipment.component",
                        verbose_name="components",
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
            ],
            options={
                "verbose_name": "equipment type",
                "verbose_name_plural": "equipment types",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="FailureMode",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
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
            ],
            options={
                "verbose_name": "failure mode",
                "verbose_name_plural": "failure modes",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Supplier",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                ("address", models.TextField(blank=True, verbose_name="address")),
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
            ],
            options={
                "verbose_name": "supplier",
                "verbose_name_plural": "suppliers",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Equipment",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "criticality",
                    models.CharField(
                        blank=True,
                        choices=[("low", "Low"), ("medium", "Medium"), ("high", "High")],
                        max_length=8,
                        verbose_name="criticality",
                    ),
                ),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "manufacture_year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                        verbose_name="year of manufacture",
                    ),
                ),
                (
                    "commissioned_at",
                    models.DateTimeField(
                        blank=True,
                        null=True,
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="commissioned",
                    ),
                ),
                (
                    "retired_at",
                    models.DateTimeField(
                        blank=True, null=True, validators=[cmms.core.validators.plausible_year], verbose_name="retired"
                    ),
                ),
                (
                    "observed_since",
                    models.DateTimeField(
                        blank=True,
                        help_text="Only if failures were not recorded from its commissioning.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="records begin",
                    ),
                ),
                (
                    "observed_until",
                    models.DateTimeField(
                        blank=True,
                        help_text="Only if its failures are no longer recorded.",
                        null=True,
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="records end",
                    ),
                ),
                (
                    "hours_per_week",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("168"),
                        max_digits=5,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(168),
                        ],
                        verbose_name="hours run a week",
                    ),
                ),
                (
                    "purchase_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="purchase cost",
                    ),
                ),
                (
                    "downtime_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an hour down",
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
                    "location",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="core.location",
                        verbose_name="location",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="equipment.equipment",
                        verbose_name="part of",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        help_text="Machines of one type are analysed together.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="equipment.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "machine",
                "verbose_name_plural": "equipment",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("retired_at__gte", models.F("commissioned_at"))),
                        name="retired_after_commission",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("observed_until__gte", models.F("observed_since"))),
                        name="observed_forwards",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("hours_per_week__gt", 0), ("hours_per_week__lte", 168)),
                        name="hours_fit_in_a_week",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="MeasurementPoint",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "technique",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("vibration", "Vibration"),
                            ("temperature", "Temperature or thermography"),
                            ("oil-analysis", "Oil analysis"),
                            ("noise", "Noise or ultrasound"),
                            ("wear", "Wear, by dimension or weight"),
                            ("visual", "Visual"),
                        ],
                        max_length=16,
                        verbose_name="technique",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unit")),
                (
                    "alarm_high",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="A reading at or past an alarm raises a work request.",
                        max_digits=15,
                        null=True,
                        verbose_name="high alarm",
                    ),
                ),
                (
                    "limit_high",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="At a limit the request becomes urgent.",
                        max_digits=15,
                        null=True,
                        verbose_name="high limit",
                    ),
                ),
                (
                    "alarm_low",
                    models.DecimalField(
                        blank=True, decimal_places=5, max_digits=15, null=True, verbose_name="low alarm"
                    ),
                ),
                (
                    "limit_low",
                    models.DecimalField(
                        blank=True, decimal_places=5, max_digits=15, null=True, verbose_name="low limit"
                    ),
                ),
                (
                    "hysteresis",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="How far inside the alarm a reading must return to clear it.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="hysteresis",
                    ),
                ),
                ("is_exponential", models.BooleanField(default=False, verbose_name="its trend is exponential")),
                (
                    "trend_since",
                    models.DateTimeField(
                        blank=True,
                        help_text="By default, the last renewal.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="trend since",
                    ),
                ),
                (
                    "shaft_rpm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="shaft speed in rpm",
                    ),
                ),
                (
                    "elements",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="rolling elements",
                    ),
                ),
                (
                    "element_diameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="element diameter",
                    ),
                ),
                (
                    "pitch_diameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="pitch diameter",
                    ),
                ),
                (
                    "contact_angle",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="contact angle in degrees",
                    ),
                ),
                (
                    "gear_teeth",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="gear teeth",
                    ),
                ),
                ("last_read_at", models.DateTimeField(editable=False, null=True, verbose_name="last read")),
                ("last_value", models.FloatField(editable=False, null=True, verbose_name="last value")),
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
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "measurement point",
                "verbose_name_plural": "measurement points",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Meter",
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
                ("code", models.CharField(max_length=64, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="Leave empty to use the code.", max_length=200, verbose_name="name"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        default="h", help_text="Such as h, km or cycles.", max_length=20, verbose_name="unit"
                    ),
                ),
                (
                    "is_clock",
                    models.BooleanField(
                        default=False,
                        help_text="The lives of the machine and its parts are counted on this meter.",
                        verbose_name="the machine's clock",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meters",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "verbose_name_plural": "meters",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_clock", True)), fields=("equipment",), name="one_clock_a_machine"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Alert",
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
                ("fingerprint", models.CharField(blank=True, editable=False, max_length=32)),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="Leave empty for the next one.", max_length=64, verbose_name="number"
                    ),
                ),
                (
                    "level",
                    models.CharField(
                        choices=[("alarm", "Alarm"), ("limit", "Limit")], max_length=8, verbose_name="level"
                    ),
                ),
                ("is_high", models.BooleanField(default=True, verbose_name="too high")),
                ("raised_at", models.DateTimeField(verbose_name="raised")),
                ("cleared_at", models.DateTimeField(blank=True, null=True, verbose_name="cleared")),
                ("peak", models.FloatField(verbose_name="worst reading")),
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
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="alerts",
                        to="equipment.measurementpoint",
                        verbose_name="point",
                    ),
                ),
            ],
            options={
                "verbose_name": "alert",
                "verbose_name_plural": "alerts",
                "ordering": ["-pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("cleared_at", None)), fields=("point",), name="one_open_alert_a_point"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Failure",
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
                    "occurred_at",
                    models.DateTimeField(
                        db_index=True, validators=[cmms.core.validators.has_happened], verbose_name="stopped"
                    ),
                ),
                (
                    "restored_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty if not known.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="restarted",
                    ),
                ),
                ("ongoing", models.BooleanField(default=False, verbose_name="still down")),
                ("description", models.TextField(blank=True, verbose_name="what happened")),
                (
                    "conditions",
                    models.CharField(
                        blank=True,
                        help_text="Load, weather or anything else unusual.",
                        max_length=200,
                        verbose_name="conditions",
                    ),
                ),
                (
                    "remedy",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new-part", "New part"),
                            ("refurbished-part", "Refurbished part"),
                            ("adjustment", "Adjustment"),
                            ("temporary-fix", "Temporary fix"),
                        ],
                        max_length=20,
                        verbose_name="remedy",
                    ),
                ),
                (
                    "repair_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="repair hours",
                    ),
                ),
                (
                    "labour_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="labour cost"
                    ),
                ),
                (
                    "material_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="material cost"
                    ),
                ),
                (
                    "cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="Labour plus material, unless you enter another total. Negative for a credit.",
                        max_digits=14,
                        null=True,
                        verbose_name="total cost",
                    ),
                ),
                (
                    "meter_value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="What the machine's clock meter showed. It counts as a reading if it fits between the others.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="meter value",
                    ),
                ),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                (
                    "exclusion_reason",
                    models.CharField(blank=True, editable=False, max_length=300, verbose_name="excluded from the fit"),
                ),
                (
                    "cause",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="failures",
                        to="equipment.cause",
                        verbose_name="cause",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="failures",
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
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="failures",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "mode",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="failures",
                        to="equipment.failuremode",
                        verbose_name="failure mode",
                    ),
                ),
            ],
            options={
                "verbose_name": "failure",
                "verbose_name_plural": "failures",
                "ordering": ["-occurred_at", "-pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("restored_at__gte", models.F("occurred_at"))),
                        name="restart_follows_failure",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("ongoing", False), ("restored_at", None), _connector="OR"),
                        name="ongoing_has_no_restart",
                    ),
                ],
                "indexes": [
                    models.Index(fields=["equipment", "occurred_at"], name="equipment_f_equipme_685db9_idx"),
                    models.Index(fields=["component", "occurred_at"], name="equipment_f_compone_f1a274_idx"),
                    models.Index(fields=["mode", "occurred_at"], name="equipment_f_mode_id_050613_idx"),
                    models.Index(fields=["cause", "occurred_at"], name="equipment_f_cause_i_91a2f3_idx"),
                    models.Index(
                        condition=models.Q(("ongoing", True)), fields=["equipment"], name="failure_still_down"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAlert",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="Leave empty for the next one.", max_length=64, verbose_name="number"
                    ),
                ),
                ("links", models.JSONField(default=dict)),
                (
                    "level",
                    models.CharField(
                        choices=[("alarm", "Alarm"), ("limit", "Limit")], max_length=8, verbose_name="level"
                    ),
                ),
                ("is_high", models.BooleanField(default=True, verbose_name="too high")),
                ("raised_at", models.DateTimeField(verbose_name="raised")),
                ("cleared_at", models.DateTimeField(blank=True, null=True, verbose_name="cleared")),
                ("peak", models.FloatField(verbose_name="worst reading")),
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
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.measurementpoint",
                        verbose_name="point",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical alert",
                "verbose_name_plural": "historical alerts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCause",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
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
            ],
            options={
                "verbose_name": "historical failure cause",
                "verbose_name_plural": "historical failure causes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalComponent",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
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
            ],
            options={
                "verbose_name": "historical component",
                "verbose_name_plural": "historical components",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalEquipment",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
                (
                    "criticality",
                    models.CharField(
                        blank=True,
                        choices=[("low", "Low"), ("medium", "Medium"), ("high", "High")],
                        max_length=8,
                        verbose_name="criticality",
                    ),
                ),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "manufacture_year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                        verbose_name="year of manufacture",
                    ),
                ),
                (
                    "commissioned_at",
                    models.DateTimeField(
                        blank=True,
                        null=True,
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="commissioned",
                    ),
                ),
                (
                    "retired_at",
                    models.DateTimeField(
                        blank=True, null=True, validators=[cmms.core.validators.plausible_year], verbose_name="retired"
                    ),
                ),
                (
                    "observed_since",
                    models.DateTimeField(
                        blank=True,
                        help_text="Only if failures were not recorded from its commissioning.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="records begin",
                    ),
                ),
                (
                    "observed_until",
                    models.DateTimeField(
                        blank=True,
                        help_text="Only if its failures are no longer recorded.",
                        null=True,
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="records end",
                    ),
                ),
                (
                    "hours_per_week",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("168"),
                        max_digits=5,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(168),
                        ],
                        verbose_name="hours run a week",
                    ),
                ),
                (
                    "purchase_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="purchase cost",
                    ),
                ),
                (
                    "downtime_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an hour down",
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
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Machines of one type are analysed together.",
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
                    "location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="core.location",
                        verbose_name="location",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="part of",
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
                "verbose_name": "historical machine",
                "verbose_name_plural": "historical equipment",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalEquipmentType",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
                ("description", models.TextField(blank=True, verbose_name="description")),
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
            ],
            options={
                "verbose_name": "historical equipment type",
                "verbose_name_plural": "historical equipment types",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFailure",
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
                    "occurred_at",
                    models.DateTimeField(
                        db_index=True, validators=[cmms.core.validators.has_happened], verbose_name="stopped"
                    ),
                ),
                (
                    "restored_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty if not known.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="restarted",
                    ),
                ),
                ("ongoing", models.BooleanField(default=False, verbose_name="still down")),
                ("description", models.TextField(blank=True, verbose_name="what happened")),
                (
                    "conditions",
                    models.CharField(
                        blank=True,
                        help_text="Load, weather or anything else unusual.",
                        max_length=200,
                        verbose_name="conditions",
                    ),
                ),
                (
                    "remedy",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new-part", "New part"),
                            ("refurbished-part", "Refurbished part"),
                            ("adjustment", "Adjustment"),
                            ("temporary-fix", "Temporary fix"),
                        ],
                        max_length=20,
                        verbose_name="remedy",
                    ),
                ),
                (
                    "repair_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="repair hours",
                    ),
                ),
                (
                    "labour_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="labour cost"
                    ),
                ),
                (
                    "material_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="material cost"
                    ),
                ),
                (
                    "cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        help_text="Labour plus material, unless you enter another total. Negative for a credit.",
                        max_digits=14,
                        null=True,
                        verbose_name="total cost",
                    ),
                ),
                (
                    "meter_value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="What the machine's clock meter showed. It counts as a reading if it fits between the others.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="meter value",
                    ),
                ),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                (
                    "exclusion_reason",
                    models.CharField(blank=True, editable=False, max_length=300, verbose_name="excluded from the fit"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "cause",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.cause",
                        verbose_name="cause",
                    ),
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
                "verbose_name": "historical failure",
                "verbose_name_plural": "historical failures",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFailureMode",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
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
            ],
            options={
                "verbose_name": "historical failure mode",
                "verbose_name_plural": "historical failure modes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeasurementPoint",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
                (
                    "technique",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("vibration", "Vibration"),
                            ("temperature", "Temperature or thermography"),
                            ("oil-analysis", "Oil analysis"),
                            ("noise", "Noise or ultrasound"),
                            ("wear", "Wear, by dimension or weight"),
                            ("visual", "Visual"),
                        ],
                        max_length=16,
                        verbose_name="technique",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unit")),
                (
                    "alarm_high",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="A reading at or past an alarm raises a work request.",
                        max_digits=15,
                        null=True,
                        verbose_name="high alarm",
                    ),
                ),
                (
                    "limit_high",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="At a limit the request becomes urgent.",
                        max_digits=15,
                        null=True,
                        verbose_name="high limit",
                    ),
                ),
                (
                    "alarm_low",
                    models.DecimalField(
                        blank=True, decimal_places=5, max_digits=15, null=True, verbose_name="low alarm"
                    ),
                ),
                (
                    "limit_low",
                    models.DecimalField(
                        blank=True, decimal_places=5, max_digits=15, null=True, verbose_name="low limit"
                    ),
                ),
                (
                    "hysteresis",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="How far inside the alarm a reading must return to clear it.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="hysteresis",
                    ),
                ),
                ("is_exponential", models.BooleanField(default=False, verbose_name="its trend is exponential")),
                (
                    "trend_since",
                    models.DateTimeField(
                        blank=True,
                        help_text="By default, the last renewal.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="trend since",
                    ),
                ),
                (
                    "shaft_rpm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="shaft speed in rpm",
                    ),
                ),
                (
                    "elements",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="rolling elements",
                    ),
                ),
                (
                    "element_diameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="element diameter",
                    ),
                ),
                (
                    "pitch_diameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="pitch diameter",
                    ),
                ),
                (
                    "contact_angle",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="contact angle in degrees",
                    ),
                ),
                (
                    "gear_teeth",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="gear teeth",
                    ),
                ),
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
                "verbose_name": "historical measurement point",
                "verbose_name_plural": "historical measurement points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeter",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("links", models.JSONField(default=dict)),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="Leave empty to use the code.", max_length=200, verbose_name="name"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        default="h", help_text="Such as h, km or cycles.", max_length=20, verbose_name="unit"
                    ),
                ),
                (
                    "is_clock",
                    models.BooleanField(
                        default=False,
                        help_text="The lives of the machine and its parts are counted on this meter.",
                        verbose_name="the machine's clock",
                    ),
                ),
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
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.equipment",
                        verbose_name="machine",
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
                "verbose_name": "historical meter",
                "verbose_name_plural": "historical meters",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeterReading",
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
                    "read_at",
                    models.DateTimeField(
                        db_index=True, validators=[cmms.core.validators.has_happened], verbose_name="read"
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="value",
                    ),
                ),
                (
                    "restarts_at",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only if the meter was replaced or rolled over: what it shows from then on.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="restarts at",
                    ),
                ),
                ("notes", models.CharField(blank=True, max_length=200, verbose_name="notes")),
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
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical meter reading",
                "verbose_name_plural": "historical meter readings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalReading",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "read_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty for now.",
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="read",
                    ),
                ),
                ("value", models.FloatField(verbose_name="value")),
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
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.measurementpoint",
                        verbose_name="point",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical reading",
                "verbose_name_plural": "historical readings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSupplier",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                ("address", models.TextField(blank=True, verbose_name="address")),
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
            ],
            options={
                "verbose_name": "historical supplier",
                "verbose_name_plural": "historical suppliers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="MeterReading",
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
                    "read_at",
                    models.DateTimeField(
                        db_index=True, validators=[cmms.core.validators.has_happened], verbose_name="read"
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="value",
                    ),
                ),
                (
                    "restarts_at",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only if the meter was replaced or rolled over: what it shows from then on.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="restarts at",
                    ),
                ),
                ("notes", models.CharField(blank=True, max_length=200, verbose_name="notes")),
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
                    "meter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="equipment.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter reading",
                "verbose_name_plural": "meter readings",
                "ordering": ["-read_at", "-pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("meter", "read_at"), name="one_meter_reading_an_instant"),
                    models.CheckConstraint(
                        condition=models.Q(("restarts_at__gte", 0), ("value__gte", 0)),
                        name="meter_reading_not_negative",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Reading",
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
                    "read_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty for now.",
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="read",
                    ),
                ),
                ("value", models.FloatField(verbose_name="value")),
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
                    "point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="equipment.measurementpoint",
                        verbose_name="point",
                    ),
                ),
            ],
            options={
                "verbose_name": "reading",
                "verbose_name_plural": "readings",
                "ordering": ["-pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("point", "read_at"), name="one_reading_a_point_and_time")
                ],
            },
        ),
    ]
