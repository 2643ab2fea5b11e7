import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = SETTINGS["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def normalised(requirement):
    return re.sub(r"[_.]", "-", re.match(r"[\w.-]+", requirement)[0].lower())


def imported_by(folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.one_database
@pytest.mark.parametrize(("folders", "extras"), [(PACKAGES, []), (["tests"], ["dev"])])
def test_every_imported_package_is_declared(folders, extras):
    project, installed = SETTINGS["project"], packages_distributions()
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    declared = {normalised(line) for line in project["dependencies"] + optional}
    foreign = set(imported_by(folders)) - {*sys.stdlib_module_names, *PACKAGES, "tests", "benchmarks"}

    assert "django" in foreign
    assert {name for name in foreign if declared.isdisjoint(map(normalised, installed[name]))} == set()
