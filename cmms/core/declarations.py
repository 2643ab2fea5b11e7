"""A kind of record, declared once. The declaration gives it its pages, its API routes, its import and its export."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from django.contrib import messages
from django.forms import modelform_factory
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_filters.filterset import filterset_factory
from django_stubs_ext import StrOrPromise
from rest_framework.serializers import Serializer

from cmms.core import site
from cmms.core.access import EVERYONE, Access, Roles
from cmms.core.filters import RecordFilterSet
from cmms.core.forms import RecordForm
from cmms.core.http import SignedInRequest, next_url
from cmms.core.menus import Menu
from cmms.core.models import CustomField, Listed, Record, User
from cmms.core.reversing import address
from cmms.core.serializers import RecordSerializer, add_all, serializer_for
from cmms.core.services import RecordService
from cmms.core.tables import RecordTable, table_for

M = TypeVar("M", bound=Listed)


class Section(NamedTuple):
    """A group of fields, in the form and on the record's page."""

    title: StrOrPromise
    fields: tuple[str, ...]


@dataclass(frozen=True)
class Panel:
    """A card or a tab on a record's page. A higher app adds its own to a lower app's kind."""

    name: str
    label: StrOrPromise
    template: str
    context: Callable[[SignedInRequest, Any], dict[str, Any]]
    roles: Roles = EVERYONE
    order: int = 50
    # Returns a cheap value that changes whenever the panel would. An open page polls it to refresh itself.
    stamp: Callable[[Any], object] | None = None


class Obstacle(NamedTuple):
    """Something to put right before an action, and the page for that, if the user may open it."""

    text: str
    url: str


@dataclass(frozen=True)
class Action:
    """A step that a user takes on a record. It gets a button, a form and an API route."""

    name: str
    label: StrOrPromise
    # Called with the record, the validated input as keywords, and `by`.
    run: Callable[..., object]
    input: type[Serializer]
    roles: Roles
    done: StrOrPromise
    offered: Callable[[Any], bool] = field(default=lambda record: True)
    icon: str = "check"
    # The usual next step gets a button, and the others wait in a menu.
    is_usual: bool = True
    # A page of its own that shows what the action will do, in place of the plain form. It gets the `form` too.
    preview: Panel | None = None
    # Called with the record and the user. The action's page lists them and waits for them; the API does not.
    obstacles: Callable[[Any, Any], list[Obstacle]] = field(default=lambda record, user: [])
    # Whether `run` returns another record, whose page the user goes on to.
    leads_to_result: bool = False
    # Whether `run` returns an Account of what it did. Its page and its route then offer a preview, by rolling it back.
    is_rehearsed: bool = False
    # Called with the record. The action's page says these first, and goes ahead all the same.
    cautions: Callable[[Any], list[str]] | None = None
    # Whether the record is gone afterwards, so that the API has none to answer with.
    deletes: bool = False

    @property
    def is_one_tap(self) -> bool:
        return not self.input._declared_fields and not self.preview


@dataclass(frozen=True)
class BulkAction:
    """A change to many records at once. It gets a place on every list of its kind, a preview and an API route."""

    name: str
    label: StrOrPromise
    # Changes and saves one record, or raises RuleBroken to leave it out. Called as an Action's is. It may return
    # the differences to show, where the record's own fields do not tell them.
    run: Callable[..., Any]
    input: type[Serializer]
    roles: Roles
    icon: str = "pencil"


class Tool(NamedTuple):
    """A link among the buttons of a list, where the record is None, or of a record's page. An empty url hides it."""

    label: StrOrPromise
    icon: str
    url: Callable[[SignedInRequest, Any], str]
    roles: Roles = EVERYONE

    @classmethod
    def for_list(cls, page: Any) -> "Tool":
        """A list's link to `page`, which has a title, an icon, a URL and roles."""
        return cls(page.title, page.icon, lambda request, record: "" if record else page.url, page.roles)


class Kind(Generic[M]):
    name: str
    model: type[M]
    access: Access
    service: RecordService[Any]
    icon: str
    menu: Menu | None = None
    # What an empty list says to do first.
    intro: StrOrPromise = ""

    sections: Sequence[Section] = ()
    columns: Sequence[str] = ()
    # The related records that a row names without a column of their own, and those of which it needs every field.
    named: Sequence[str] = ()
    related: Sequence[str] = ()
    filters: Sequence[str] = ()
    actions: Sequence[Action] = ()
    bulk_actions: Sequence[BulkAction] = ()
    in_search = False
    # Whether the API accepts a list of new records in one POST.
    takes_lists = True
    # What `add_many` answers, if not the records.
    list_answer: type[Serializer] | None = None
    # Whether the fields matter more than the cards, on the record's page.
    facts_first = False
    # For the lines of another record, such as the steps of an order: the field that leads to it.
    parent = ""

    # Each of these classes is completed from the field names above. Subclass one to customise it.
    table: type[RecordTable] = RecordTable
    filterset: type[RecordFilterSet] = RecordFilterSet
    form: type[RecordForm] = RecordForm
    serializer: type[RecordSerializer] = RecordSerializer
    form_template = "core/records/form.html"

    def __init__(self) -> None:
        self.cards: list[Panel] = []
        self.tabs: list[Panel] = []
        self.tools: list[Tool] = []
        # Each returns the page that must follow the saving of a record's form, or nothing.
        self.sequels: list[Callable[[SignedInRequest, M], str]] = []

    def queryset(self, user: User) -> Any:
        """The records that a user may see, with what their row and their page show."""
        relations = [f.name for f in self.model._meta.fields if f.is_relation]
        links = [f.name for f in self.model._meta.many_to_many]
        visible = self.model.objects.visible_to(user)
        return visible.select_related(*relations, *self.named, *self.related).prefetch_related(*links)

    def rows(self, records: Any, shown: Collection[str] | None = None) -> Any:
        """Those of `queryset`, with only what a list needs to show these fields, by default the table's columns."""
        return records.as_rows([*(self.columns if shown is None else shown), *self.named], self.related)

    def choices(self, user: User) -> Any:
        """The records that a user may see, with only what their names need."""
        return self.rows(self.model.objects.visible_to(user), ())

    def current(self, records: Any) -> Any:
        """Those of the records that a picker still offers. A filter finds the others too."""
        return records

    def status(self, record: M) -> str:
        """A badge beside the record's title."""
        return ""

    def saved(self, request: SignedInRequest, record: M) -> HttpResponse:
        """The page to redirect to after the form is saved."""
        messages.success(request, _("%(record)s is saved.") % {"record": record})
        sequel = next((url for find in self.sequels if (url := find(request, record))), "")
        return redirect(sequel or next_url(request) or self.home(record))

    def add_many(self, items: Sequence[Any], user: User) -> dict[str, Any]:
        """The API's answer to a list of new records, which are stored together or not at all."""
        records = add_all(self.serializer_class, items, user)
        stored = self.queryset(user).in_bulk([record.pk for record in records])
        return {
            "results": self.serializer_class(
                [stored[record.pk] for record in records], many=True, context={"user": user}
            ).data
        }

    def home(self, record: M) -> str:
        """The page on which a record is usually seen."""
        return (getattr(record, self.parent) if self.parent else record).get_absolute_url()

    def action_roles(self) -> dict[str, Roles]:
        """Who may take each action, by its name. A site's own rules may narrow what the action declares."""
        return {action.name: action.roles for action in self.actions}

    def bulk_roles(self) -> dict[str, Roles]:
        """Who may take each bulk action. One with the name of an action is only for those who may take that too."""
        single = self.action_roles() if self.bulk_actions else {}
        return {action.name: action.roles & single.get(action.name, EVERYONE) for action in self.bulk_actions}

    def offered_bulk_actions(self, user: User) -> list[tuple[BulkAction, str]]:
        roles = self.bulk_roles()
        return [(a, self.url(f"bulk-{a.name}")) for a in self.bulk_actions if user.role in roles[a.name]]

    def offered_actions(self, record: M, user: User) -> list[Action]:
        roles = self.action_roles()
        return [action for action in self.actions if user.role in roles[action.name] and action.offered(record)]

    def offered_tools(self, request: SignedInRequest, record: M | None = None) -> list[tuple[Tool, str]]:
        return [(t, url) for t in self.tools if request.user.role in t.roles and (url := t.url(request, record))]

    def allows(self, user: User, verb: str) -> bool:
        return user.role in getattr(self.access, verb)

    def filtered(self, user: User, parameters: Mapping[str, Any]) -> RecordFilterSet:
        return self.filterset_class(parameters, self.queryset(user), user=user)

    def url(self, page: str, *args: object) -> str:
        return address(f"{self.name}:{page}", *args)

    @property
    def label(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def title(self) -> StrOrPromise:
        return str(capfirst(self.model._meta.verbose_name_plural))

    @property
    def is_entered(self) -> bool:
        """Whether people enter these, as opposed to workers computing them."""
        return issubclass(self.model, Record)

    @cached_property
    def fields(self) -> list[str]:
        return [name for section in self.sections for name in section.fields]

    @property
    def custom_fields(self) -> list[CustomField]:
        return site.custom_fields(self.model)

    @property
    def custom_section(self) -> Section:
        return Section(_("More details"), tuple(field.path for field in self.custom_fields))

    @property
    def headers(self) -> list[str]:
        """The columns of an export, which an import takes back."""
        return [*self.fields, *self.custom_section.fields]

    @cached_property
    def table_class(self) -> type[RecordTable]:
        return table_for(self.model, self.table, self.columns)

    @cached_property
    def filterset_class(self) -> type[RecordFilterSet]:
        return filterset_factory(self.model, self.filterset, list(self.filters))

    @cached_property
    def form_class(self) -> type[RecordForm]:
        form: Any = modelform_factory(self.model, self.form, fields=self.fields)
        form.has_custom_fields = True
        return form

    @cached_property
    def serializer_class(self) -> type[RecordSerializer]:
        return serializer_for(self.model, self.serializer, self.fields)
