from django.dispatch import Signal

# Sent with `advice`: what a worker has just stored as open, and was not open or proposed something else before.
advice_given = Signal()

# Sent with the `subjects` whose assumptions or decisions have changed, in the transaction of the change.
subjects_changed = Signal()
