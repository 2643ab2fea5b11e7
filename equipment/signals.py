from django.dispatch import Signal

# What happened to some machines has changed. Sent inside the transaction, with `equipment_ids`, and with
# `type_ids` for the types that are affected besides those that the machines have now.
history_changed = Signal()
