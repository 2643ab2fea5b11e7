"""Builds a simulated quarry by running each subject's builder in order."""

from cmms.demo.quarry import Quarry
from cmms.demo.subjects.budgets import add_budgets
from cmms.demo.subjects.care import add_care
from cmms.demo.subjects.causes import add_cause_analyses
from cmms.demo.subjects.condition import add_condition
from cmms.demo.subjects.criticality import add_policies, add_scores
from cmms.demo.subjects.custom_fields import add_custom_fields
from cmms.demo.subjects.cycles import add_cycles
from cmms.demo.subjects.failures import add_failures
from cmms.demo.subjects.jobs import add_procedure, add_templates, add_trades
from cmms.demo.subjects.leaver import add_leaver
from cmms.demo.subjects.meters import add_meters
from cmms.demo.subjects.methods import add_methods
from cmms.demo.subjects.moves import add_moves
from cmms.demo.subjects.open_work import add_orders, add_requests
from cmms.demo.subjects.parts import add_installations, add_parts
from cmms.demo.subjects.past_work import add_past_work
from cmms.demo.subjects.plans import add_plans
from cmms.demo.subjects.registry import add_locations, add_machines, add_types
from cmms.demo.subjects.spares import add_pit_store, add_refurbishments, add_supplier_return
from cmms.demo.subjects.stock import add_stock
from cmms.demo.subjects.studies import add_assumptions, add_findings, add_studies, add_undated_lives, add_worksheet
from cmms.demo.subjects.targets import add_targets
from cmms.demo.subjects.terms import add_terms
from cmms.demo.subjects.twins import add_twins
from cmms.demo.subjects.uncoded import add_uncoded_loaders
from cmms.demo.subjects.units import add_units
from cmms.demo.subjects.warranty import add_warranties
from cmms.demo.subjects.week import add_week
from cmms.demo.subjects.workshop import add_overhaul, add_repairs

# Each may use what those before it have added.
SUBJECTS = (
    *(add_terms, add_locations, add_types, add_machines, add_parts, add_failures, add_meters, add_installations),
    *(add_stock, add_pit_store, add_supplier_return, add_refurbishments, add_units),
    *(add_trades, add_templates, add_procedure, add_plans, add_past_work),
    *(add_overhaul, add_methods, add_repairs, add_orders, add_requests),
    *(add_condition, add_care),
    add_week,
    add_warranties,
    add_leaver,
    add_cycles,
    add_targets,
    add_twins,
    add_scores,
    *(add_findings, add_undated_lives, add_assumptions, add_studies, add_worksheet),
    add_policies,
    add_uncoded_loaders,
    add_cause_analyses,
    add_moves,
    add_budgets,
    add_custom_fields,
)
# A generated quarry may stand beside a real plant, so it brings history alone: no rules, and no work to do.
IN_EVERY_QUARRY = {
    add_terms,
    add_locations,
    add_types,
    add_machines,
    add_parts,
    add_failures,
    add_installations,
    add_stock,
    add_trades,
    add_past_work,
}
DEMO_ONLY = set(SUBJECTS) - IN_EVERY_QUARRY


def build(quarry: Quarry) -> None:
    for add_subject in SUBJECTS:
        if not (quarry.number and add_subject in DEMO_ONLY):
            add_subject(quarry)
