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
        ("equipment", "0001_initial"),
        ("inventory", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Trade",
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
                "verbose_name": "trade",
                "verbose_name_plural": "trades",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="JobTemplate",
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
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                ("description", models.TextField(blank=True, verbose_name="instructions")),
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
                        blank=True,
                        help_text="Leave empty if it suits any machine.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="job_templates",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
            ],
            options={
                "verbose_name": "job template",
                "verbose_name_plural": "job templates",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Plan",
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
                    "is_active",
                    models.BooleanField(
                        default=True, help_text="A paused plan raises no orders.", verbose_name="active"
                    ),
                ),
                (
                    "every",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="every",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        choices=[("day", "Days"), ("week", "Weeks"), ("month", "Months"), ("year", "Years")],
                        max_length=8,
                        verbose_name="unit",
                    ),
                ),
                (
                    "every_use",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="In hours, or in the meter's unit.",
                        max_digits=12,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="every so much use",
                    ),
                ),
                (
                    "ages",
                    models.CharField(
                        blank=True,
                        help_text="Instead of one interval: the use since a renewal, as 4200, 5100, 5600. The last gap repeats.",
                        max_length=1000,
                        verbose_name="at these ages",
                    ),
                ),
                (
                    "counter",
                    models.CharField(
                        blank=True,
                        choices=[("meter", "A meter"), ("operating-hours", "The machine's operating hours")],
                        max_length=16,
                        verbose_name="use counted by",
                    ),
                ),
                (
                    "starts_on",
                    models.DateField(
                        default=django.utils.timezone.localdate,
                        help_text="The first due date. A plan by use alone counts from this day.",
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="starts on",
                    ),
                ),
                (
                    "timing",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed, whenever the work is done"),
                            ("floating", "From the last completion"),
                            ("renewal", "From the last failure or renewal"),
                        ],
                        default="fixed",
                        help_text="With both a period and a use, the first to come counts, and the work restarts both.",
                        max_length=8,
                        verbose_name="intervals",
                    ),
                ),
                (
                    "notice_days",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="How long before it is due the order is raised.",
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="days of notice",
                    ),
                ),
                ("description", models.TextField(blank=True, verbose_name="instructions")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("systematic", "Systematic"),
                            ("condition-based", "Condition-based"),
                            ("inspection", "Inspection"),
                            ("lubrication", "Lubrication"),
                            ("self-maintenance", "Operator self-maintenance"),
                            ("improvement", "Improvement"),
                        ],
                        default="systematic",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "priority",
                    models.CharField(
                        choices=[("low", "Low"), ("normal", "Normal"), ("high", "High"), ("urgent", "Urgent")],
                        default="normal",
                        max_length=8,
                        verbose_name="priority",
                    ),
                ),
                (
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                (
                    "estimated_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(default=False, verbose_name="the machine stands during the work"),
                ),
                (
                    "renews_machine",
                    models.BooleanField(default=False, verbose_name="leaves the whole machine as good as new"),
                ),
                (
                    "assignees",
                    models.ManyToManyField(
                        blank=True, related_name="plans", to=settings.AUTH_USER_MODEL, verbose_name="assigned to"
                    ),
                ),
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
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        help_text="Instead of one machine: every machine of this type, now or later.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="equipment.equipmenttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave empty for the machine's clock meter.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="equipment.meter",
                        verbose_name="meter",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only to count from each fitting of this part.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "renews",
                    models.ManyToManyField(
                        blank=True,
                        related_name="renewing_plans",
                        to="equipment.component",
                        verbose_name="components renewed",
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        blank=True,
                        help_text="Its operations become each order's steps.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.jobtemplate",
                        verbose_name="job template",
                    ),
                ),
            ],
            options={
                "verbose_name": "plan",
                "verbose_name_plural": "plans",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("equipment", None), ("equipment_type__isnull", False)),
                            models.Q(("equipment__isnull", False), ("equipment_type", None)),
                            _connector="OR",
                        ),
                        name="plan_for_a_machine_or_a_type",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("ages", ""), ("every", None), ("every_use", None), _negated=True),
                        name="plan_has_an_interval",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("every__gt", 0), ("every_use__gt", 0)), name="plan_moves_forwards"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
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
                ("title", models.CharField(max_length=200, verbose_name="work")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("corrective", "Corrective, curative"),
                            ("palliative", "Corrective, palliative"),
                            ("systematic", "Systematic"),
                            ("condition-based", "Condition-based"),
                            ("inspection", "Inspection"),
                            ("lubrication", "Lubrication"),
                            ("self-maintenance", "Operator self-maintenance"),
                            ("improvement", "Improvement"),
                        ],
                        default="corrective",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "priority",
                    models.CharField(
                        choices=[("low", "Low"), ("normal", "Normal"), ("high", "High"), ("urgent", "Urgent")],
                        default="normal",
                        max_length=8,
                        verbose_name="priority",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("requested", "Requested"),
                            ("planned", "Planned"),
                            ("in-progress", "In progress"),
                            ("on-hold", "On hold"),
                            ("completed", "Completed"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("status_reason", models.CharField(blank=True, max_length=300, verbose_name="reason")),
                (
                    "due_on",
                    models.DateField(
                        blank=True, null=True, validators=[cmms.core.validators.plausible_year], verbose_name="due"
                    ),
                ),
                (
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("on-machine", "On the machine"),
                            ("subassembly-exchange", "Subassembly exchange"),
                            ("standby-machine", "Standby machine"),
                            ("flow-line", "Flow line"),
                            ("contractor", "Contractor"),
                        ],
                        max_length=24,
                        verbose_name="method",
                    ),
                ),
                (
                    "estimated_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(default=False, verbose_name="the machine stands during the work"),
                ),
                (
                    "renews_machine",
                    models.BooleanField(default=False, verbose_name="leaves the whole machine as good as new"),
                ),
                ("missed", models.PositiveIntegerField(default=0, editable=False, verbose_name="dates missed")),
                (
                    "stopped_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="In a corrective order, this records the failure.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="machine stopped",
                    ),
                ),
                (
                    "restarted_at",
                    models.DateTimeField(
                        blank=True,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="machine restarted",
                    ),
                ),
                (
                    "started_at",
                    models.DateTimeField(
                        blank=True, null=True, validators=[cmms.core.validators.has_happened], verbose_name="started"
                    ),
                ),
                (
                    "completed_at",
                    models.DateTimeField(
                        blank=True,
                        db_index=True,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="completed",
                    ),
                ),
                (
                    "accepted_at",
                    models.DateTimeField(
                        blank=True,
                        editable=False,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="accepted",
                    ),
                ),
                ("report", models.TextField(blank=True, verbose_name="work done")),
                (
                    "material_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="material bought for it"
                    ),
                ),
                (
                    "contractor_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="contractor's cost"
                    ),
                ),
                (
                    "other_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="other cost"
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        decimal_places=2, default=0, editable=False, max_digits=12, verbose_name="labour hours"
                    ),
                ),
                (
                    "labour_cost",
                    cmms.core.fields.MoneyField(
                        decimal_places=2, default=0, editable=False, max_digits=18, verbose_name="labour cost"
                    ),
                ),
                (
                    "parts_cost",
                    cmms.core.fields.MoneyField(
                        decimal_places=2, default=0, editable=False, max_digits=18, verbose_name="parts from stock"
                    ),
                ),
                (
                    "cost",
                    cmms.core.fields.MoneyField(
                        decimal_places=2, default=0, editable=False, max_digits=18, verbose_name="total cost"
                    ),
                ),
                (
                    "assignees",
                    models.ManyToManyField(
                        blank=True, related_name="work_orders", to=settings.AUTH_USER_MODEL, verbose_name="assigned to"
                    ),
                ),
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
                    "contractor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.supplier",
                        verbose_name="contractor",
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
                        related_name="work_orders",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "failure",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="order",
                        to="equipment.failure",
                        verbose_name="failure",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="workorders.plan",
                        verbose_name="plan",
                    ),
                ),
                (
                    "renews",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Their lives start again when the order is completed.",
                        related_name="renewing_orders",
                        to="equipment.component",
                        verbose_name="components renewed",
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        blank=True,
                        help_text="Its operations become the order's steps.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.jobtemplate",
                        verbose_name="job template",
                    ),
                ),
            ],
            options={
                "verbose_name": "work order",
                "verbose_name_plural": "work orders",
                "ordering": ["-pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "status__in",
                                [
                                    "requested",
                                    "planned",
                                    "in-progress",
                                    "on-hold",
                                    "completed",
                                    "accepted",
                                    "rejected",
                                    "cancelled",
                                ],
                            )
                        ),
                        name="order_has_a_known_status",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("completed_at__gte", models.F("started_at"))),
                        name="completion_follows_start",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("restarted_at__gte", models.F("stopped_at"))), name="restart_follows_stop"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("completed_at__isnull", False), ("status__in", ("completed", "accepted"))),
                            models.Q(
                                models.Q(("status__in", ("completed", "accepted")), _negated=True),
                                ("completed_at", None),
                            ),
                            _connector="OR",
                        ),
                        name="only_done_work_has_a_completion",
                    ),
                ],
                "indexes": [
                    models.Index(fields=["status", "due_on"], name="workorders__status_3a38e5_idx"),
                    models.Index(fields=["due_on"], name="workorders__due_on_51f551_idx"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Manufacture",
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
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="quantity",
                    ),
                ),
                ("drawing", models.CharField(blank=True, max_length=100, verbose_name="drawing")),
                ("material", models.CharField(blank=True, max_length=200, verbose_name="material")),
                (
                    "material_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="material cost",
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
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "receipt",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.movement",
                        verbose_name="receipt",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        blank=True,
                        help_text="It enters this store when its last stage passes.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.store",
                        verbose_name="store",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="manufactures",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "part to make",
                "verbose_name_plural": "parts to make",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="LubricationPoint",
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
                ("name", models.CharField(max_length=150, verbose_name="point")),
                (
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        help_text="In the lubricant's unit.",
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="quantity",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("grease-gun", "Grease gun"),
                            ("oil-can", "Oil can"),
                            ("brush", "Brush or spray"),
                            ("top-up", "Top up"),
                            ("change", "Drain and refill"),
                            ("central", "Central system"),
                        ],
                        default="grease-gun",
                        max_length=12,
                        verbose_name="method",
                    ),
                ),
                (
                    "every",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="every",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[("day", "Days"), ("week", "Weeks"), ("month", "Months"), ("year", "Years")],
                        default="week",
                        max_length=8,
                        verbose_name="unit",
                    ),
                ),
                (
                    "colour",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("red", "Red"),
                            ("yellow", "Yellow"),
                            ("green", "Green"),
                            ("blue", "Blue"),
                            ("black", "Black"),
                            ("white", "White"),
                        ],
                        max_length=8,
                        verbose_name="colour code",
                    ),
                ),
                (
                    "shape",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("circle", "Circle"),
                            ("triangle", "Triangle"),
                            ("square", "Square"),
                            ("diamond", "Diamond"),
                        ],
                        max_length=8,
                        verbose_name="shape code",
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
                        related_name="lubrication_points",
                        to="equipment.equipment",
                        verbose_name="machine",
                    ),
                ),
                (
                    "lubricant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="lubricant",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lubrication_points",
                        to="workorders.plan",
                        verbose_name="plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "lubrication point",
                "verbose_name_plural": "lubrication points",
                "ordering": ["equipment__key", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Step",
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
                ("position", models.PositiveSmallIntegerField(blank=True, default=None, verbose_name="no.")),
                ("operation", models.CharField(max_length=300, verbose_name="operation")),
                ("tools", models.CharField(blank=True, max_length=200, verbose_name="tools")),
                (
                    "standard_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard hours",
                    ),
                ),
                (
                    "actual_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="actual hours",
                    ),
                ),
                (
                    "done_at",
                    models.DateTimeField(
                        blank=True,
                        editable=False,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="done",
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
                    "done_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="done by",
                    ),
                ),
                (
                    "lubrication_point",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="workorders.lubricationpoint",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "step",
                "verbose_name_plural": "steps",
                "ordering": ["position", "pk"],
                "abstract": False,
                "indexes": [models.Index(fields=["position", "id"], name="workorders__positio_557962_idx")],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "document",
                    models.CharField(
                        choices=[
                            ("procedure", "Operating procedure"),
                            ("workshop-register", "Workshop register"),
                            ("handover", "Handover and acceptance"),
                            ("inspection-report", "Inspection report"),
                            ("checks", "Checks and tests"),
                            ("activity-record", "Activity record"),
                            ("works-by-class", "Works by repair class"),
                            ("repair-sheet", "Repair sheet"),
                            ("measurement-sheet", "Measurement sheet"),
                            ("material-request", "Material request"),
                            ("part-manufacture", "Spare-part manufacture"),
                            ("equipment-summary", "Equipment summary"),
                        ],
                        max_length=24,
                    ),
                ),
                ("series", models.CharField(max_length=100)),
                ("number", models.PositiveIntegerField()),
                ("since", models.DateField(null=True)),
                ("until", models.DateField(null=True)),
                ("sheet", models.JSONField()),
                ("is_fully_signed", models.BooleanField(default=False)),
                ("superseded_at", models.DateTimeField(null=True)),
                ("correction", models.CharField(blank=True, max_length=300)),
                (
                    "equipment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.equipment",
                    ),
                ),
                (
                    "manufacture",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.manufacture",
                    ),
                ),
                (
                    "superseded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.jobtemplate",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="workorders.workorder",
                    ),
                ),
            ],
            options={
                "verbose_name": "signed document",
                "verbose_name_plural": "signed documents",
                "ordering": ["-number"],
                "constraints": [
                    models.UniqueConstraint(fields=("series", "number"), name="revisions_are_numbered_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("superseded_at", None)), fields=("series",), name="one_standing_revision"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Check",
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
                ("requirement", models.CharField(max_length=300, verbose_name="requirement")),
                ("method", models.CharField(blank=True, max_length=200, verbose_name="method")),
                ("result", models.CharField(blank=True, max_length=200, verbose_name="result")),
                (
                    "outcome",
                    models.CharField(
                        blank=True, choices=[("pass", "Pass"), ("fail", "Fail")], max_length=4, verbose_name="outcome"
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
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "check",
                "verbose_name_plural": "checks",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Comment",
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
                ("text", models.TextField(max_length=10000, verbose_name="comment")),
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
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "comment",
                "verbose_name_plural": "comments",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Finding",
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
                ("finding", models.CharField(blank=True, max_length=300, verbose_name="finding")),
                (
                    "severity",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("none", "In order"),
                            ("minor", "Minor"),
                            ("major", "Major"),
                            ("critical", "Critical"),
                        ],
                        max_length=8,
                        verbose_name="severity",
                    ),
                ),
                ("action", models.CharField(blank=True, max_length=300, verbose_name="action")),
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
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
                (
                    "request",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="origin",
                        to="workorders.workorder",
                        verbose_name="request",
                    ),
                ),
            ],
            options={
                "verbose_name": "finding",
                "verbose_name_plural": "findings",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Handover",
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
                    "received_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="in",
                    ),
                ),
                ("workplace", models.CharField(blank=True, max_length=100, verbose_name="workplace")),
                ("condition", models.TextField(blank=True, verbose_name="condition going in")),
                ("missing_parts", models.TextField(blank=True, verbose_name="missing parts")),
                ("accessories", models.TextField(blank=True, verbose_name="accessories")),
                (
                    "returned_at",
                    models.DateTimeField(
                        blank=True, null=True, validators=[cmms.core.validators.has_happened], verbose_name="out"
                    ),
                ),
                ("trial", models.TextField(blank=True, verbose_name="trial")),
                ("remarks", models.TextField(blank=True, verbose_name="remarks")),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accepted", "Accepted"),
                            ("accepted-with-remarks", "Accepted with remarks"),
                            ("refused", "Refused"),
                        ],
                        max_length=24,
                        verbose_name="verdict",
                    ),
                ),
                (
                    "warranty_months",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="warranty in months"),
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
                    "responsible",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="responsible",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "handover",
                "verbose_name_plural": "handovers",
                "ordering": ["-received_at", "-pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("order",), name="one_handover_an_order"),
                    models.CheckConstraint(
                        condition=models.Q(("returned_at__gte", models.F("received_at"))), name="out_follows_in"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCheck",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("requirement", models.CharField(max_length=300, verbose_name="requirement")),
                ("method", models.CharField(blank=True, max_length=200, verbose_name="method")),
                ("result", models.CharField(blank=True, max_length=200, verbose_name="result")),
                (
                    "outcome",
                    models.CharField(
                        blank=True, choices=[("pass", "Pass"), ("fail", "Fail")], max_length=4, verbose_name="outcome"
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical check",
                "verbose_name_plural": "historical checks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalComment",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("text", models.TextField(max_length=10000, verbose_name="comment")),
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
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical comment",
                "verbose_name_plural": "historical comments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFinding",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("finding", models.CharField(blank=True, max_length=300, verbose_name="finding")),
                (
                    "severity",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("none", "In order"),
                            ("minor", "Minor"),
                            ("major", "Major"),
                            ("critical", "Critical"),
                        ],
                        max_length=8,
                        verbose_name="severity",
                    ),
                ),
                ("action", models.CharField(blank=True, max_length=300, verbose_name="action")),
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
                (
                    "request",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="request",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical finding",
                "verbose_name_plural": "historical findings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalHandover",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "received_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="in",
                    ),
                ),
                ("workplace", models.CharField(blank=True, max_length=100, verbose_name="workplace")),
                ("condition", models.TextField(blank=True, verbose_name="condition going in")),
                ("missing_parts", models.TextField(blank=True, verbose_name="missing parts")),
                ("accessories", models.TextField(blank=True, verbose_name="accessories")),
                (
                    "returned_at",
                    models.DateTimeField(
                        blank=True, null=True, validators=[cmms.core.validators.has_happened], verbose_name="out"
                    ),
                ),
                ("trial", models.TextField(blank=True, verbose_name="trial")),
                ("remarks", models.TextField(blank=True, verbose_name="remarks")),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accepted", "Accepted"),
                            ("accepted-with-remarks", "Accepted with remarks"),
                            ("refused", "Refused"),
                        ],
                        max_length=24,
                        verbose_name="verdict",
                    ),
                ),
                (
                    "warranty_months",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="warranty in months"),
                ),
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
                    "responsible",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="responsible",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical handover",
                "verbose_name_plural": "historical handovers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalJobStep",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("position", models.PositiveSmallIntegerField(blank=True, default=None, verbose_name="no.")),
                ("operation", models.CharField(max_length=300, verbose_name="operation")),
                ("tools", models.CharField(blank=True, max_length=200, verbose_name="tools")),
                (
                    "standard_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard hours",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.jobtemplate",
                        verbose_name="job template",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical standard operation",
                "verbose_name_plural": "historical standard operations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalJobTemplate",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
                (
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                ("description", models.TextField(blank=True, verbose_name="instructions")),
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
                        help_text="Leave empty if it suits any machine.",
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
            ],
            options={
                "verbose_name": "historical job template",
                "verbose_name_plural": "historical job templates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLabour",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "worked_on",
                    models.DateField(
                        default=django.utils.timezone.localdate,
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="day",
                    ),
                ),
                (
                    "hours",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=8,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="hours",
                    ),
                ),
                (
                    "rate",
                    cmms.core.fields.MoneyField(
                        decimal_places=2,
                        default=0,
                        editable=False,
                        max_digits=8,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an hour",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "worker",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="worker",
                    ),
                ),
                (
                    "step",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.step",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical labour entry",
                "verbose_name_plural": "historical labour",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLabourRate",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "valid_from",
                    models.DateField(validators=[cmms.core.validators.plausible_year], verbose_name="valid from"),
                ),
                (
                    "rate",
                    cmms.core.fields.MoneyField(
                        decimal_places=2,
                        max_digits=8,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an hour",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical labour rate",
                "verbose_name_plural": "historical labour rates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLubricationPoint",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("name", models.CharField(max_length=150, verbose_name="point")),
                (
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        help_text="In the lubricant's unit.",
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="quantity",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("grease-gun", "Grease gun"),
                            ("oil-can", "Oil can"),
                            ("brush", "Brush or spray"),
                            ("top-up", "Top up"),
                            ("change", "Drain and refill"),
                            ("central", "Central system"),
                        ],
                        default="grease-gun",
                        max_length=12,
                        verbose_name="method",
                    ),
                ),
                (
                    "every",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="every",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[("day", "Days"), ("week", "Weeks"), ("month", "Months"), ("year", "Years")],
                        default="week",
                        max_length=8,
                        verbose_name="unit",
                    ),
                ),
                (
                    "colour",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("red", "Red"),
                            ("yellow", "Yellow"),
                            ("green", "Green"),
                            ("blue", "Blue"),
                            ("black", "Black"),
                            ("white", "White"),
                        ],
                        max_length=8,
                        verbose_name="colour code",
                    ),
                ),
                (
                    "shape",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("circle", "Circle"),
                            ("triangle", "Triangle"),
                            ("square", "Square"),
                            ("diamond", "Diamond"),
                        ],
                        max_length=8,
                        verbose_name="shape code",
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
                (
                    "lubricant",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="lubricant",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.plan",
                        verbose_name="plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical lubrication point",
                "verbose_name_plural": "historical lubrication points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalManufacture",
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
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="quantity",
                    ),
                ),
                ("drawing", models.CharField(blank=True, max_length=100, verbose_name="drawing")),
                ("material", models.CharField(blank=True, max_length=200, verbose_name="material")),
                (
                    "material_cost",
                    cmms.core.fields.MoneyField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="material cost",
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
                    "store",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="It enters this store when its last stage passes.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.store",
                        verbose_name="store",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical part to make",
                "verbose_name_plural": "historical parts to make",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMaterialLine",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="quantity",
                    ),
                ),
                ("needed_on", models.DateField(blank=True, null=True, verbose_name="needed by")),
                (
                    "approval",
                    models.CharField(
                        choices=[("requested", "Requested"), ("approved", "Approved"), ("refused", "Refused")],
                        default="requested",
                        editable=False,
                        max_length=16,
                        verbose_name="approval",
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
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="decided by",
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
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical material request",
                "verbose_name_plural": "historical material requests",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeasurement",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("feature", models.CharField(max_length=200, verbose_name="what is measured")),
                ("unit", models.CharField(default="mm", max_length=16, verbose_name="unit")),
                ("nominal", models.DecimalField(decimal_places=4, max_digits=14, verbose_name="nominal")),
                (
                    "lower_deviation",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Such as -0.02",
                        max_digits=14,
                        null=True,
                        verbose_name="lower deviation",
                    ),
                ),
                (
                    "upper_deviation",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Such as 0.05",
                        max_digits=14,
                        null=True,
                        verbose_name="upper deviation",
                    ),
                ),
                (
                    "wear_limit",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=14, null=True, verbose_name="wear limit"
                    ),
                ),
                (
                    "before",
                    models.DecimalField(blank=True, decimal_places=4, max_digits=14, null=True, verbose_name="before"),
                ),
                (
                    "after",
                    models.DecimalField(blank=True, decimal_places=4, max_digits=14, null=True, verbose_name="after"),
                ),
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
                        help_text="The sizes also become its readings.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.measurementpoint",
                        verbose_name="measurement point",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical measurement",
                "verbose_name_plural": "historical measurements",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPlan",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("links", models.JSONField(default=dict)),
                (
                    "is_active",
                    models.BooleanField(
                        default=True, help_text="A paused plan raises no orders.", verbose_name="active"
                    ),
                ),
                (
                    "every",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="every",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        choices=[("day", "Days"), ("week", "Weeks"), ("month", "Months"), ("year", "Years")],
                        max_length=8,
                        verbose_name="unit",
                    ),
                ),
                (
                    "every_use",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="In hours, or in the meter's unit.",
                        max_digits=12,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="every so much use",
                    ),
                ),
                (
                    "ages",
                    models.CharField(
                        blank=True,
                        help_text="Instead of one interval: the use since a renewal, as 4200, 5100, 5600. The last gap repeats.",
                        max_length=1000,
                        verbose_name="at these ages",
                    ),
                ),
                (
                    "counter",
                    models.CharField(
                        blank=True,
                        choices=[("meter", "A meter"), ("operating-hours", "The machine's operating hours")],
                        max_length=16,
                        verbose_name="use counted by",
                    ),
                ),
                (
                    "starts_on",
                    models.DateField(
                        default=django.utils.timezone.localdate,
                        help_text="The first due date. A plan by use alone counts from this day.",
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="starts on",
                    ),
                ),
                (
                    "timing",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed, whenever the work is done"),
                            ("floating", "From the last completion"),
                            ("renewal", "From the last failure or renewal"),
                        ],
                        default="fixed",
                        help_text="With both a period and a use, the first to come counts, and the work restarts both.",
                        max_length=8,
                        verbose_name="intervals",
                    ),
                ),
                (
                    "notice_days",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="How long before it is due the order is raised.",
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="days of notice",
                    ),
                ),
                ("description", models.TextField(blank=True, verbose_name="instructions")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("systematic", "Systematic"),
                            ("condition-based", "Condition-based"),
                            ("inspection", "Inspection"),
                            ("lubrication", "Lubrication"),
                            ("self-maintenance", "Operator self-maintenance"),
                            ("improvement", "Improvement"),
                        ],
                        default="systematic",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "priority",
                    models.CharField(
                        choices=[("low", "Low"), ("normal", "Normal"), ("high", "High"), ("urgent", "Urgent")],
                        default="normal",
                        max_length=8,
                        verbose_name="priority",
                    ),
                ),
                (
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                (
                    "estimated_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(default=False, verbose_name="the machine stands during the work"),
                ),
                (
                    "renews_machine",
                    models.BooleanField(default=False, verbose_name="leaves the whole machine as good as new"),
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
                    "equipment_type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Instead of one machine: every machine of this type, now or later.",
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
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Leave empty for the machine's clock meter.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.meter",
                        verbose_name="meter",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Only to count from each fitting of this part.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Its operations become each order's steps.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.jobtemplate",
                        verbose_name="job template",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical plan",
                "verbose_name_plural": "historical plans",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalProcedureStep",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "step",
                    models.CharField(
                        choices=[
                            ("request", "Request"),
                            ("plan", "Plan"),
                            ("reject", "Reject"),
                            ("start", "Start"),
                            ("hold", "Put on hold"),
                            ("complete", "Complete"),
                            ("accept", "Accept"),
                            ("reopen", "Reopen"),
                            ("cancel", "Cancel the order"),
                        ],
                        db_index=True,
                        max_length=16,
                        verbose_name="step",
                    ),
                ),
                (
                    "actors",
                    models.CharField(
                        choices=[
                            ("reporters", "Requesters and all staff"),
                            ("maintainers", "Technicians, planners and managers"),
                            ("planners", "Planners and managers"),
                            ("managers", "Managers"),
                        ],
                        max_length=16,
                        verbose_name="who does it",
                    ),
                ),
                ("instructions", models.TextField(blank=True, verbose_name="instructions")),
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
                "verbose_name": "historical step of the procedure",
                "verbose_name_plural": "historical steps of the procedure",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRequiredDocument",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                (
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        help_text="Leave empty for every order.",
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                (
                    "document",
                    models.CharField(
                        choices=[
                            ("repair-sheet", "Repair sheet"),
                            ("handover", "Handover and acceptance"),
                            ("inspection-report", "Inspection report"),
                            ("measurement-sheet", "Measurement sheet"),
                            ("checks", "Checks and tests"),
                            ("material-request", "Material request"),
                        ],
                        max_length=24,
                        verbose_name="document",
                    ),
                ),
                (
                    "before",
                    models.CharField(
                        choices=[("start", "Start"), ("complete", "Complete"), ("accept", "Accept")],
                        default="complete",
                        max_length=16,
                        verbose_name="signed before the step",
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
                "verbose_name": "historical required document",
                "verbose_name_plural": "historical required documents",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStage",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("operation", models.CharField(max_length=200, verbose_name="operation")),
                ("workplace", models.CharField(blank=True, max_length=100, verbose_name="workplace")),
                (
                    "hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="hours",
                    ),
                ),
                (
                    "inspection",
                    models.CharField(
                        blank=True,
                        choices=[("pass", "Pass"), ("fail", "Fail")],
                        max_length=4,
                        verbose_name="inspection",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "inspected_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="inspected by",
                    ),
                ),
                (
                    "manufacture",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.manufacture",
                        verbose_name="part to make",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical stage",
                "verbose_name_plural": "historical stages",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStep",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("links", models.JSONField(default=dict)),
                ("position", models.PositiveSmallIntegerField(blank=True, default=None, verbose_name="no.")),
                ("operation", models.CharField(max_length=300, verbose_name="operation")),
                ("tools", models.CharField(blank=True, max_length=200, verbose_name="tools")),
                (
                    "standard_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard hours",
                    ),
                ),
                (
                    "actual_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="actual hours",
                    ),
                ),
                (
                    "done_at",
                    models.DateTimeField(
                        blank=True,
                        editable=False,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="done",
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
                    "done_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="done by",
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
                    "lubrication_point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.lubricationpoint",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical step",
                "verbose_name_plural": "historical steps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTrade",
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
                "verbose_name": "historical trade",
                "verbose_name_plural": "historical trades",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWorkOrder",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="Leave empty for the next one.", max_length=64, verbose_name="number"
                    ),
                ),
                ("links", models.JSONField(default=dict)),
                ("title", models.CharField(max_length=200, verbose_name="work")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("corrective", "Corrective, curative"),
                            ("palliative", "Corrective, palliative"),
                            ("systematic", "Systematic"),
                            ("condition-based", "Condition-based"),
                            ("inspection", "Inspection"),
                            ("lubrication", "Lubrication"),
                            ("self-maintenance", "Operator self-maintenance"),
                            ("improvement", "Improvement"),
                        ],
                        default="corrective",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "priority",
                    models.CharField(
                        choices=[("low", "Low"), ("normal", "Normal"), ("high", "High"), ("urgent", "Urgent")],
                        default="normal",
                        max_length=8,
                        verbose_name="priority",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("requested", "Requested"),
                            ("planned", "Planned"),
                            ("in-progress", "In progress"),
                            ("on-hold", "On hold"),
                            ("completed", "Completed"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("status_reason", models.CharField(blank=True, max_length=300, verbose_name="reason")),
                (
                    "due_on",
                    models.DateField(
                        blank=True, null=True, validators=[cmms.core.validators.plausible_year], verbose_name="due"
                    ),
                ),
                (
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("on-machine", "On the machine"),
                            ("subassembly-exchange", "Subassembly exchange"),
                            ("standby-machine", "Standby machine"),
                            ("flow-line", "Flow line"),
                            ("contractor", "Contractor"),
                        ],
                        max_length=24,
                        verbose_name="method",
                    ),
                ),
                (
                    "estimated_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(default=False, verbose_name="the machine stands during the work"),
                ),
                (
                    "renews_machine",
                    models.BooleanField(default=False, verbose_name="leaves the whole machine as good as new"),
                ),
                ("missed", models.PositiveIntegerField(default=0, editable=False, verbose_name="dates missed")),
                (
                    "stopped_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="In a corrective order, this records the failure.",
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="machine stopped",
                    ),
                ),
                (
                    "restarted_at",
                    models.DateTimeField(
                        blank=True,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="machine restarted",
                    ),
                ),
                (
                    "started_at",
                    models.DateTimeField(
                        blank=True, null=True, validators=[cmms.core.validators.has_happened], verbose_name="started"
                    ),
                ),
                (
                    "completed_at",
                    models.DateTimeField(
                        blank=True,
                        db_index=True,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="completed",
                    ),
                ),
                (
                    "accepted_at",
                    models.DateTimeField(
                        blank=True,
                        editable=False,
                        null=True,
                        validators=[cmms.core.validators.has_happened],
                        verbose_name="accepted",
                    ),
                ),
                ("report", models.TextField(blank=True, verbose_name="work done")),
                (
                    "material_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="material bought for it"
                    ),
                ),
                (
                    "contractor_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="contractor's cost"
                    ),
                ),
                (
                    "other_cost",
                    cmms.core.fields.MoneyField(
                        blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="other cost"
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
                    "contractor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.supplier",
                        verbose_name="contractor",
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
                    "failure",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.failure",
                        verbose_name="failure",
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
                    "template",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Its operations become the order's steps.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.jobtemplate",
                        verbose_name="job template",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="workorders.plan",
                        verbose_name="plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical work order",
                "verbose_name_plural": "historical work orders",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="JobStep",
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
                ("position", models.PositiveSmallIntegerField(blank=True, default=None, verbose_name="no.")),
                ("operation", models.CharField(max_length=300, verbose_name="operation")),
                ("tools", models.CharField(blank=True, max_length=200, verbose_name="tools")),
                (
                    "standard_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard hours",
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
                    "template",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="workorders.jobtemplate",
                        verbose_name="job template",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "standard operation",
                "verbose_name_plural": "standard operations",
                "ordering": ["position", "pk"],
                "abstract": False,
                "indexes": [models.Index(fields=["position", "id"], name="workorders__positio_35d996_idx")],
            },
        ),
        migrations.CreateModel(
            name="Labour",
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
                    "worked_on",
                    models.DateField(
                        default=django.utils.timezone.localdate,
                        validators=[cmms.core.validators.plausible_year],
                        verbose_name="day",
                    ),
                ),
                (
                    "hours",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=8,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="hours",
                    ),
                ),
                (
                    "rate",
                    cmms.core.fields.MoneyField(
                        decimal_places=2,
                        default=0,
                        editable=False,
                        max_digits=8,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an hour",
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
                    "worker",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="worker",
                    ),
                ),
                (
                    "step",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="labour",
                        to="workorders.step",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="labour",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "labour entry",
                "verbose_name_plural": "labour",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LabourRate",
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
                    "valid_from",
                    models.DateField(validators=[cmms.core.validators.plausible_year], verbose_name="valid from"),
                ),
                (
                    "rate",
                    cmms.core.fields.MoneyField(
                        decimal_places=2,
                        max_digits=8,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="cost of an hour",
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
                    "trade",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "labour rate",
                "verbose_name_plural": "labour rates",
                "ordering": ["-valid_from", "pk"],
                "constraints": [models.UniqueConstraint(fields=("trade", "valid_from"), name="one_rate_a_day")],
            },
        ),
        migrations.CreateModel(
            name="MaterialLine",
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
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="quantity",
                    ),
                ),
                ("needed_on", models.DateField(blank=True, null=True, verbose_name="needed by")),
                (
                    "approval",
                    models.CharField(
                        choices=[("requested", "Requested"), ("approved", "Approved"), ("refused", "Refused")],
                        default="requested",
                        editable=False,
                        max_length=16,
                        verbose_name="approval",
                    ),
                ),
                (
                    "issued",
                    models.DecimalField(
                        decimal_places=3, default=0, editable=False, max_digits=14, verbose_name="issued"
                    ),
                ),
                (
                    "reserved",
                    models.DecimalField(
                        decimal_places=3, default=0, editable=False, max_digits=14, verbose_name="reserved"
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
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="decided by",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="material_lines",
                        to="inventory.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="materials",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "material request",
                "verbose_name_plural": "material requests",
                "ordering": ["pk"],
                "abstract": False,
                "constraints": [models.UniqueConstraint(fields=("order", "part"), name="one_request_a_part_and_order")],
            },
        ),
        migrations.CreateModel(
            name="Measurement",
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
                ("feature", models.CharField(max_length=200, verbose_name="what is measured")),
                ("unit", models.CharField(default="mm", max_length=16, verbose_name="unit")),
                ("nominal", models.DecimalField(decimal_places=4, max_digits=14, verbose_name="nominal")),
                (
                    "lower_deviation",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Such as -0.02",
                        max_digits=14,
                        null=True,
                        verbose_name="lower deviation",
                    ),
                ),
                (
                    "upper_deviation",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Such as 0.05",
                        max_digits=14,
                        null=True,
                        verbose_name="upper deviation",
                    ),
                ),
                (
                    "wear_limit",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=14, null=True, verbose_name="wear limit"
                    ),
                ),
                (
                    "before",
                    models.DecimalField(blank=True, decimal_places=4, max_digits=14, null=True, verbose_name="before"),
                ),
                (
                    "after",
                    models.DecimalField(blank=True, decimal_places=4, max_digits=14, null=True, verbose_name="after"),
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
                    "point",
                    models.ForeignKey(
                        blank=True,
                        help_text="The sizes also become its readings.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.measurementpoint",
                        verbose_name="measurement point",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="workorders.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "measurement",
                "verbose_name_plural": "measurements",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Occurrence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("due_on", models.DateField()),
                ("due_use", models.FloatField(null=True)),
                ("raised_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("order_version", models.PositiveIntegerField(default=0)),
                ("closed_at", models.DateTimeField(null=True)),
                ("is_done", models.BooleanField(default=False)),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="equipment.equipment"
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="occurrences", to="workorders.plan"
                    ),
                ),
                (
                    "order",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="occurrence",
                        to="workorders.workorder",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("closed_at", None)),
                        fields=("plan", "equipment"),
                        name="one_open_order_a_plan_and_machine",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ProcedureStep",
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
                    "step",
                    models.CharField(
                        choices=[
                            ("request", "Request"),
                            ("plan", "Plan"),
                            ("reject", "Reject"),
                            ("start", "Start"),
                            ("hold", "Put on hold"),
                            ("complete", "Complete"),
                            ("accept", "Accept"),
                            ("reopen", "Reopen"),
                            ("cancel", "Cancel the order"),
                        ],
                        max_length=16,
                        unique=True,
                        verbose_name="step",
                    ),
                ),
                (
                    "actors",
                    models.CharField(
                        choices=[
                            ("reporters", "Requesters and all staff"),
                            ("maintainers", "Technicians, planners and managers"),
                            ("planners", "Planners and managers"),
                            ("managers", "Managers"),
                        ],
                        max_length=16,
                        verbose_name="who does it",
                    ),
                ),
                ("instructions", models.TextField(blank=True, verbose_name="instructions")),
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
                "verbose_name": "step of the procedure",
                "verbose_name_plural": "steps of the procedure",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="RequiredDocument",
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
                    "repair_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("revision", "Technical revision"),
                            ("current-repair-1", "Current repair 1"),
                            ("current-repair-2", "Current repair 2"),
                            ("overhaul", "Overhaul"),
                        ],
                        help_text="Leave empty for every order.",
                        max_length=20,
                        verbose_name="repair class",
                    ),
                ),
                (
                    "document",
                    models.CharField(
                        choices=[
                            ("repair-sheet", "Repair sheet"),
                            ("handover", "Handover and acceptance"),
                            ("inspection-report", "Inspection report"),
                            ("measurement-sheet", "Measurement sheet"),
                            ("checks", "Checks and tests"),
                            ("material-request", "Material request"),
                        ],
                        max_length=24,
                        verbose_name="document",
                    ),
                ),
                (
                    "before",
                    models.CharField(
                        choices=[("start", "Start"), ("complete", "Complete"), ("accept", "Accept")],
                        default="complete",
                        max_length=16,
                        verbose_name="signed before the step",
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
                "verbose_name": "required document",
                "verbose_name_plural": "required documents",
                "ordering": ["repair_class", "pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("repair_class", "document"), name="required_once_a_class")
                ],
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("party", models.CharField(max_length=16)),
                ("name", models.CharField(max_length=200)),
                ("signed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="signatures", to="workorders.revision"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("revision", "party"), name="each_party_signs_once"),
                    models.UniqueConstraint(fields=("revision", "user"), name="nobody_signs_for_two_parties"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Stage",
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
                ("operation", models.CharField(max_length=200, verbose_name="operation")),
                ("workplace", models.CharField(blank=True, max_length=100, verbose_name="workplace")),
                (
                    "hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="hours",
                    ),
                ),
                (
                    "inspection",
                    models.CharField(
                        blank=True,
                        choices=[("pass", "Pass"), ("fail", "Fail")],
                        max_length=4,
                        verbose_name="inspection",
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
                    "inspected_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="inspected by",
                    ),
                ),
                (
                    "manufacture",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stages",
                        to="workorders.manufacture",
                        verbose_name="part to make",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workorders.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "stage",
                "verbose_name_plural": "stages",
                "ordering": ["pk"],
            },
        ),
    ]
