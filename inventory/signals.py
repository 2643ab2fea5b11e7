from django.dispatch import Signal

# What is known of some parts, or of their installations, has changed. Sent inside the transaction, with `part_ids`.
parts_changed = Signal()
# With the service's `changes`.
installations_changed = Signal()
# With the stored `movements` and `by`, while their parts are still locked.
stock_moved = Signal()
