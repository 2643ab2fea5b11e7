import re
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest

from cmms.aliases import ALIASES, present_module
from equipment.models import Equipment


@pytest.fixture(autouse=True)
def forget_old_modules():
    """A module warns only when it is first imported."""
    yield
    for name in [name for name in sys.modules if present_module(name) != name]:
        del sys.modules[name]


@pytest.mark.parametrize(("old", "present"), ALIASES.items())
def test_a_released_path_leads_to_the_present_thing_and_warns(old, present):
    with pytest.warns(DeprecationWarning, match="has moved to") as warned:
        found = resolve_name(old if ":" in old else f"{old}:")

    assert found is resolve_name(present)
    assert f"{old} has moved to {present}.".replace(":", ".") in [str(warning.message) for warning in warned]


def test_a_module_moves_with_its_package_and_the_warning_names_the_caller():
    with pytest.warns(DeprecationWarning, match="has moved to") as warned:
        from reliability.analyses.life_fit import LifeFit

    assert LifeFit is import_module("reliability.workbench.analyses.life_fit").LifeFit
    assert warned[-1].filename == __file__


def test_a_renamed_method_works_on_a_record():
    machine = Equipment()
    with pytest.warns(DeprecationWarning, match=re.escape("Record.set_author")):
        machine.sign(None, "A reason")

    assert machine._change_reason == "A reason"


@pytest.mark.filterwarnings("ignore:.* has moved to")
def test_what_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("reliability.analyses.astrology")
    assert not hasattr(import_module("equipment.operation"), "Operatic")
