"""What the counter's buttons do. Each form checks its input, names its doubts and calls the services."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.display import exact
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.forms import KitForm, RecordChoiceField
from cmms.core.forms.fields import DecimalField
from cmms.core.models import User
from inventory import doubts, reordering
from inventory.models import Movement, MovementKind, Part, Purchase, PurchaseLine, Store
from inventory.models.units import SERIAL_LENGTH
from inventory.services import purchasing
from inventory.services.ledger import lock_parts
from inventory.services.stock import movements
from workorders.counter import scanning
from workorders.models import MaterialLine, WorkOrder
from workorders.models.materials import Approval
from workorders.services import sheets, supply

LEAST = Decimal("0.001")


def quantity_field(label: Any = gettext_lazy("Quantity"), least: Decimal = LEAST) -> DecimalField:  # noqa: B008
    return DecimalField(label=label, max_digits=14, decimal_places=3, min_value=least)


def serial_field(most: int = SERIAL_LENGTH) -> forms.CharField:
    return forms.CharField(label=gettext_lazy("Serial number"), max_length=most, required=False)


class CounterForm(KitForm, forms.Form):
    # The purchase orders that `act` has placed, to be sent.
    placed: tuple[Purchase, ...] = ()

    def __init__(self, data: QueryDict, user: User) -> None:
        super().__init__(data)
        self.fit_to(user)
        for field in self.fields.values():
            if type(field) in (forms.ModelChoiceField, forms.ModelMultipleChoiceField):
                by_id: Any = field
                by_id.queryset = by_id.queryset.visible_to(user)
                gone = _("This is no longer on the list.")
                field.error_messages = field.error_messages | {"invalid_choice": gone, "invalid_pk_value": gone}

    def doubts(self) -> list[str]:
        return []

    def act(self) -> str:
        """Make the change, and say what was done."""
        raise NotImplementedError

    def _place(self, drafts: Iterable[Purchase]) -> None:
        self.placed = tuple(drafts)
        for purchase in self.placed:
            purchasing.place(purchase, by=self.user)


class RequestForm(CounterForm):
    line = forms.ModelChoiceField(MaterialLine.objects.all(), label=gettext_lazy("Request"))


class Approve(RequestForm):
    def act(self) -> str:
        sheets.approve(self.cleaned_data["line"], by=self.user)
        return _("The parts are approved.")


class Refuse(RequestForm):
    def act(self) -> str:
        sheets.refuse(self.cleaned_data["line"], by=self.user)
        return _("It is refused.")


class Issue(RequestForm):
    """Handing parts over approves their request too."""

    quantity = quantity_field()
    serial_number = serial_field()

    def doubts(self) -> list[str]:
        return doubts.about_pieces(self.cleaned_data["line"].part, self.cleaned_data["quantity"])

    @transaction.atomic
    def act(self) -> str:
        line, quantity = self.cleaned_data["line"], self.cleaned_data["quantity"]
        if line.approval == Approval.REQUESTED:
            sheets.approve(line, by=self.user)
        supply.issue(line, quantity=quantity, serial_number=self.cleaned_data["serial_number"], by=self.user)
        return _moved(MovementKind.ISSUE, line.part, quantity)


class Receive(CounterForm):
    line = forms.ModelChoiceField(PurchaseLine.objects.all(), label=gettext_lazy("Part"))
    quantity = quantity_field()
    serial_numbers = serial_field(5000)

    def doubts(self) -> list[str]:
        return doubts.about_pieces(self.cleaned_data["line"].part, self.cleaned_data["quantity"])

    def act(self) -> str:
        line, quantity = self.cleaned_data["line"], self.cleaned_data["quantity"]
        purchasing.receive(line, delivered=quantity, serial_numbers=self.cleaned_data["serial_numbers"], by=self.user)
        return _moved(MovementKind.RECEIPT, line.part, quantity)


class ReceiveAll(CounterForm):
    purchase = forms.ModelChoiceField(Purchase.objects.all(), label=gettext_lazy("Purchase order"))

    def act(self) -> str:
        purchasing.receive_all(self.cleaned_data["purchase"], by=self.user)
        return _("The parts are in stock.")


class Move(CounterForm):
    """A movement of a scanned part that no request or purchase order asks for."""

    kind = forms.ChoiceField(choices=[(kind, kind) for kind in ("issue", "return", "receipt", "count")])
    part = RecordChoiceField(Part.objects.all(), label=gettext_lazy("Part"))
    store = RecordChoiceField(Store.objects.all(), label=gettext_lazy("Store"))
    order = forms.CharField(label=gettext_lazy("Work order"), required=False, max_length=scanning.LONGEST_CODE)
    quantity = quantity_field(least=Decimal(0))
    serial_number = serial_field()

    def clean_order(self) -> WorkOrder | None:
        code = self.cleaned_data["order"]
        order = scanning.find_order(code, self.user)
        if code and not order:
            raise forms.ValidationError(_("No order has the number “%s”.") % code)
        return order

    def doubts(self) -> list[str]:
        given = self.cleaned_data
        return doubts.about_movement(given["kind"], given["part"], given["store"], given["quantity"])

    def act(self) -> str:
        movement = Movement(**self.cleaned_data)
        if movement.kind in (MovementKind.RECEIPT, MovementKind.COUNT):
            movement.order = None
        movements.save(movement, by=self.user)
        return _moved(MovementKind(movement.kind), movement.part, movement.quantity)


class Place(CounterForm):
    drafts = forms.ModelMultipleChoiceField(Purchase.objects.all(), label=gettext_lazy("Drafts"))

    @transaction.atomic
    def act(self) -> str:
        self._place(self.cleaned_data["drafts"].order_by("pk"))
        return ""


class Draft(CounterForm):
    """Orders the ticked parts in the quantities that the user saw or typed."""

    store = RecordChoiceField(Store.objects.all(), label=gettext_lazy("Deliver to"))
    parts = forms.ModelMultipleChoiceField(Part.objects.all(), label=gettext_lazy("Parts"), required=False)

    def clean(self) -> None:
        self.quantities: dict[Part, Decimal] = {}
        for part in self.cleaned_data.get("parts", ()):
            try:
                self.quantities[part] = quantity_field().clean(self.data.get(f"quantity-{part.pk}"))
            except forms.ValidationError as error:
                self.add_error(None, f"{part.code}: {error.messages[0]}")

    def doubts(self) -> list[str]:
        return [doubt for part, quantity in self.quantities.items() for doubt in doubts.about_pieces(part, quantity)]

    @transaction.atomic
    def draft(self) -> list[Purchase]:
        if not self.quantities:
            raise RuleBroken(_("Choose at least one row."))
        lock_parts(part.pk for part in self.quantities)
        offered = {row.part.pk: row for row in reordering.shortfalls(self.user) if row.is_orderable}
        if gone := [part.code for part in self.quantities if part.pk not in offered]:
            raise Conflict(_("There is nothing to do for “%s”: the list has changed.") % gone[0])
        rows = [replace(offered[part.pk], chosen=quantity) for part, quantity in self.quantities.items()]
        return reordering.draft_orders(rows, store=self.cleaned_data["store"], by=self.user)

    def act(self) -> str:
        return _("Drafts made: %(count)d. Check and place each one.") % {"count": len(self.draft())}


class Order(Draft):
    @transaction.atomic
    def act(self) -> str:
        self._place(self.draft())
        return ""


def _moved(kind: MovementKind, part: Part, quantity: Decimal) -> str:
    return f"{kind.label}: {exact(quantity)} {part.unit} · {part}"


FORMS: dict[str, type[CounterForm]] = {
    "approve": Approve,
    "refuse": Refuse,
    "issue": Issue,
    "receive": Receive,
    "receive-all": ReceiveAll,
    "move": Move,
    "place": Place,
    "draft": Draft,
    "order": Order,
}
