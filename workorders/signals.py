"""Work order and plan signals. Each is sent inside the transaction."""

from django.dispatch import Signal

# With the service's `changes`, after orders are stored. A step of the flow is a change of `status`.
orders_changed = Signal()
# With `order` and `by`, once it is deleted.
order_deleted = Signal()
# With `comment`.
comment_added = Signal()
# With the service's `changes`, after plans are stored and before one is deleted.
plans_changed = Signal()
# With `plan_ids`, by the scheduler, which runs after whatever may have moved their dates. Also if it was refused.
plans_scheduled = Signal()
# With `line_ids` and `by`, after new material requests are stored.
parts_requested = Signal()
