import json
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from equipment.models import Equipment


@pytest.mark.parametrize(("answer", "ends"), [([], False), (["--records-end", "end-of-file"], True)])
def test_a_file_that_stopped_months_ago_is_noticed_and_ends_only_when_told(db, tmp_path, answer, ends):
    days = (timezone.localdate() - timedelta(days=120 + 3 * number) for number in range(40))
    path, printed = tmp_path / "failures.csv", StringIO()
    path.write_text("equipment,occurred_at\n" + "".join(f"P-1,{day}\n" for day in days))

    options = ["--create-missing", "--set", "equipment_type=PUMP", "--json", *answer]
    call_command("import", "failures", path, *options, stdout=printed)

    assert (Equipment.objects.get().observed_until is not None) is ends
    assert any("new machines" in note for note in json.loads(printed.getvalue())["notes"])
