import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command


@pytest.fixture
def table_file(tmp_path):
    def write(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(db, table_file):
    """Runs `cmms import --json`, and gives its report, also where it refuses."""

    def run(kind, content, *options):
        output, refusal = StringIO(), None
        try:
            call_command("import", kind, str(table_file(content)), "--json", *options, stdout=output)
        except CommandError as error:
            refusal = error
        report = json.loads(output.getvalue())
        assert bool(refusal) == bool(report["error"])
        report["counts"] = report["created"], report["updated"], report["unchanged"]
        report["messages"] = [rejection["message"] for rejection in report["rejected"]]
        return report

    return run


@pytest.fixture
def export(db, tmp_path):
    def run(kind, ending="csv"):
        path = tmp_path / f"export.{ending}"
        call_command("export", kind, output=path)
        return path.read_bytes()

    return run
