from django.db import migrations

CAUSES = ["Abrasion", "Adhesion", "Breakage", "Corrosion", "Electrical", "Fatigue", "Lubrication", "Misuse", "Overload"]


def add_usual_causes(apps, schema_editor):
    cause = apps.get_model("equipment", "Cause")
    cause.objects.bulk_create(
        cause(code=name.upper(), name=name, key=name.lower(), search_text=f"{name} {name}".lower(), version=1)
        for name in CAUSES
    )


class Migration(migrations.Migration):
    dependencies = [("equipment", "0002_links_to_work_orders")]
    seed = add_usual_causes
    operations = [migrations.RunPython(add_usual_causes, migrations.RunPython.noop)]
