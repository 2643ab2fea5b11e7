"""Keeps the import paths and names of earlier releases working, with a DeprecationWarning.

An old module is the new module itself under a second name, so patching either patches both.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# Released path: present path. A module stands for all that is in it; `module:name` renames or moves one thing.
ALIASES = {
    "cmms.core.api.accounts": "cmms.core.serializers.accounts",
    "cmms.core.api.finding": "cmms.core.api.search",
    "cmms.core.api.serializers": "cmms.core.serializers.records",
    "cmms.core.forms.fields:InstantField": "cmms.core.forms.instants:InstantField",
    "cmms.core.forms.fields:MINUTE_FORMAT": "cmms.core.forms.instants:MINUTE_FORMAT",
    "cmms.core.forms.lines": "cmms.core.views.lines_form",
    "cmms.core.kind": "cmms.core.declarations",
    "cmms.core.models.base:Record.sign": "cmms.core.models.base:Record.set_author",
    "cmms.core.services.writing": "cmms.core.services.bulk_writes",
    "cmms.demo.management.commands.serve": "cmms.operations.management.commands.serve",
    "cmms.tabular.archives": "cmms.tabular.files.archives",
    "cmms.tabular.bar_lists": "cmms.tabular.files.bar_lists",
    "cmms.tabular.conventions": "cmms.tabular.readers.conventions",
    "cmms.tabular.dates": "cmms.tabular.readers.dates",
    "cmms.tabular.decoding": "cmms.tabular.files.decoding",
    "cmms.tabular.delimited": "cmms.tabular.files.delimited",
    "cmms.tabular.html_tables": "cmms.tabular.files.html_tables",
    "cmms.tabular.importing.drafting": "cmms.tabular.importing.drafts",
    "cmms.tabular.importing.ordering": "cmms.tabular.importing.row_order",
    "cmms.tabular.listings.choosing": "cmms.tabular.listings.bulk_choice",
    "cmms.tabular.markers": "cmms.tabular.missing_values",
    "cmms.tabular.marks": "cmms.tabular.files.workbook_marks",
    "cmms.tabular.markup": "cmms.tabular.files.markup",
    "cmms.tabular.months": "cmms.tabular.readers.months",
    "cmms.tabular.numbers": "cmms.tabular.readers.numbers",
    "cmms.tabular.rows": "cmms.tabular.analysis_input",
    "cmms.tabular.screening": "cmms.tabular.readers.screening",
    "cmms.tabular.shapes": "cmms.tabular.importing.column_shapes",
    "cmms.tabular.sheets": "cmms.tabular.files.sheets",
    "cmms.tabular.statuses": "cmms.tabular.readers.statuses",
    "cmms.tabular.wizard.running": "cmms.tabular.wizard.worker",
    "cmms.tabular.words": "cmms.tabular.readers.words",
    "cmms.tabular.words:SPREADSHEET_ERRORS": "cmms.tabular.missing_values:ERRORS",
    "cmms.tabular.workbooks": "cmms.tabular.files.workbooks",
    "cmms.tabular.xml_sheets": "cmms.tabular.files.xml_sheets",
    "equipment.operation:Operation": "equipment.operation:MachineOperation",
    "inventory.printed": "inventory.purchase_sheet",
    "reliability.advising.computing": "reliability.advising.batch_advice",
    "reliability.advising.deciding": "reliability.advising.decisions",
    "reliability.advising.following": "reliability.advising.follow_ups",
    "reliability.advising.present": "reliability.advising.present_policy",
    "reliability.analyses": "reliability.workbench.analyses",
    "reliability.analyses.typed": "reliability.workbench.analyses.table_inputs",
    "reliability.api.coding:listed": "cmms.core.api.schema:page_of",
    "reliability.assessing": "reliability.assessments.figures",
    "reliability.assuming": "reliability.services.assumptions",
    "reliability.consumption": "reliability.stock.consumption",
    "reliability.dashboard.showing": "reliability.dashboard.presentation",
    "reliability.dashboard.showing:Shown": "reliability.dashboard.presentation:Presentation",
    "reliability.dashboard.spending:total": "reliability.booked_costs:total",
    "reliability.dashboard.view": "reliability.dashboard.selection",
    "reliability.dashboard.view:View": "reliability.dashboard.selection:Selection",
    "reliability.dashboard.view:ViewSerializer": "reliability.dashboard.selection:SelectionSerializer",
    "reliability.fmeca": "reliability.workbench.fmeca",
    "reliability.forecasting": "reliability.advising.wear_forecasts",
    "reliability.lives": "reliability.assessments.lives",
    "reliability.long_runs": "reliability.workbench.long_runs",
    "reliability.minimums": "reliability.listings",
    "reliability.minimums:apply_level": "reliability.services.minimums:apply_level",
    "reliability.models.marks:Subject": "reliability.keys:SubjectKind",
    "reliability.models:Subject": "reliability.keys:SubjectKind",
    "reliability.months": "reliability.assessments.months",
    "reliability.populations": "reliability.assessments.populations",
    "reliability.printed": "reliability.reports.machine_sheet",
    "reliability.receivers": "reliability.pipeline.receivers",
    "reliability.refreshing": "reliability.pipeline.worker",
    "reliability.refreshing:GivingWay": "reliability.pipeline.worker:UrgentWork",
    "reliability.refusals": "reliability.reports.refusals",
    "reliability.reports.advice:ANALYSIS_OF": "reliability.workbench.advice_inputs:ANALYSIS_OF",
    "reliability.reports.advice:analysis_input": "reliability.workbench.advice_inputs:analysis_input",
    "reliability.reports.parts": "reliability.reports.elements",
    "reliability.reports.storing": "reliability.reports.serialization",
    "reliability.results": "reliability.pipeline.batch",
    "reliability.running": "reliability.workbench.runs",
    "equipment.panels:CHART_LINES": "workorders.views.charts:LINES_A_PAGE",
    "equipment.panels:chart": "workorders.views.charts:operation_tab",
    "equipment.routes:ChartLineSerializer": "workorders.api.charts:ChartLineSerializer",
    "equipment.routes:OperationChart": "workorders.api.charts:OperationChart",
    "equipment.routes:OperationChartSerializer": "workorders.api.charts:OperationChartSerializer",
    "reliability.sources": "reliability.workbench.sources",
    "reliability.sources.selecting": "reliability.workbench.sources.selection",
    "reliability.stocking": "reliability.stock.levels",
    "reliability.studies": "reliability.workbench.studies",
    "reliability.studies:sign": "reliability.workbench.studies:sign_study",
    "reliability.subjects": "reliability.pipeline.subjects",
    "reliability.wording": "reliability.assessments.wording",
    "reliability.workbench.analyses.repairs": "reliability.workbench.analyses.maintainability",
    **{
        f"reliability.workbench.analyses.repairs:{name}": f"reliability.workbench.analyses.{module}:{name}"
        for module, names in {
            "availability": ["Availability", "AvailabilityInput", "AvailabilityOutlook"],
            "cohorts": ["CohortCell", "CohortMatrix", "CohortYearSerializer", "Cohorts", "CohortsInput"],
        }.items()
        for name in names
    },
    "workorders.documents.opening": "workorders.documents.lookup",
    "workorders.documents.signing:sign": "workorders.documents.signing:sign_document",
    **{
        f"workorders.imports:{name}": f"workorders.imports.{module}:{name}"
        for module, names in {
            "orders": ["COSTS", "RENEWING", "TIMES", "TITLE_LENGTH"],
            "plans": ["INTERVALS_NAMED"],
            "spellings": ["PLANNED_WORK", "PRIORITIES"],
        }.items()
        for name in names
    },
    "workorders.intervals_in_words": "workorders.imports.intervals",
    "workorders.models.sheets:Approval": "workorders.models.materials:Approval",
    "workorders.models.sheets:JobPart": "workorders.models.materials:JobPart",
    "workorders.models.sheets:Manufacture": "workorders.models.manufacturing:Manufacture",
    "workorders.models.sheets:MaterialLine": "workorders.models.materials:MaterialLine",
    "workorders.models.sheets:Stage": "workorders.models.manufacturing:Stage",
    "workorders.models.sheets:quantity": "workorders.models.materials:quantity",
    "workorders.scheduling.loading": "workorders.scheduling.queries",
    "workorders.scheduling.raising": "workorders.scheduling.due_orders",
    "workorders.services.frozen": "workorders.services.document_rows",
    "workorders.warranty.claims:ORDER_KNOWN_AT": "equipment.warranty:ORDER_KNOWN_AT",
}


def present_module(name: str) -> str:
    """Where a module is now. It may have moved with its package."""
    if name in ALIASES:
        return ALIASES[name]
    package, _dot, last = name.rpartition(".")
    return f"{present_module(package)}.{last}" if package else name


def _warn(old: str, new: str) -> None:
    message = f"{old} has moved to {new}.".replace(":", ".")
    warnings.warn(message, DeprecationWarning, stacklevel=3)


class _MovedModule(Loader):
    def exec_module(self, module: ModuleType) -> None:
        present = present_module(module.__name__)
        _warn(module.__name__, present)
        # The import system returns whatever it finds here afterwards.
        sys.modules[module.__name__] = import_module(present)


class _RenamedMethod:
    def __init__(self, old: str) -> None:
        self.old = old

    def __get__(self, instance: object, owner: type) -> Any:
        _warn(self.old, ALIASES[self.old])
        return getattr(owner if instance is None else instance, ALIASES[self.old].rpartition(".")[2])


class _WithOldNames(Loader):
    """Loads a module as usual, then lets it answer to the names that it has lost."""

    def __init__(self, spec: ModuleSpec, old_paths: dict[str, str]) -> None:
        self.loader: Any = spec.loader
        self.old_paths = old_paths

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self.loader.exec_module(module)

        def old_name(name: str) -> Any:
            if not (old := self.old_paths.get(name)):
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}", name=name, obj=module)
            _warn(old, ALIASES[old])
            return resolve_name(ALIASES[old])

        vars(module)["__getattr__"] = old_name
        for name, old in self.old_paths.items():
            if "." in name:
                owner, method = name.split(".")
                setattr(getattr(module, owner), method, _RenamedMethod(old))


class _Finder(MetaPathFinder):
    def __init__(self) -> None:
        # By present module and old name, the key in ALIASES.
        self.old_paths: dict[str, dict[str, str]] = defaultdict(dict)
        for old in ALIASES:
            module, _colon, name = old.partition(":")
            if name:
                self.old_paths[present_module(module)][name] = old

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (present := present_module(name)) != name:
            return ModuleSpec(name, _MovedModule()) if find_spec(present) else None
        if name not in self.old_paths:
            return None
        others = (finder.find_spec(name, path, target) for finder in sys.meta_path if finder is not self)
        if spec := next(filter(None, others), None):
            spec.loader = _WithOldNames(spec, self.old_paths[name])
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
