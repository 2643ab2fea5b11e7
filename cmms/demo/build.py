from cmms.demo.quarry import Quarry
from cmms.demo.subjects.failures import add_failures
from cmms.demo.subjects.meters import add_meters
from cmms.demo.subjects.parts import add_installations, add_parts
from cmms.demo.subjects.registry import add_locations, add_machines, add_types
from cmms.demo.subjects.terms import add_terms

# Each may use what those before it have added.
SUBJECTS = (add_terms, add_locations, add_types, add_machines, add_failures, add_meters, add_parts, add_installations)


def build(quarry: Quarry) -> None:
    for add_subject in SUBJECTS:
        add_subject(quarry)
