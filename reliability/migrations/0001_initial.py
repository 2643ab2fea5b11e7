import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("inventory", "0001_initial"),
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
            name="StockRecommendation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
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
            name="Assessment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.CharField(db_index=True, max_length=32)),
                ("computed_at", models.DateTimeField(db_index=True, verbose_name="computed")),
                ("shape", models.FloatField(null=True, verbose_name="shape")),
                ("scale", models.FloatField(null=True, verbose_name="scale")),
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
                (
                    "component",
                    models.ForeignKey(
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
                "indexes": [models.Index(fields=["scope", "availability"], name="reliability_scope_fc0cb3_idx")],
            },
        ),
    ]
