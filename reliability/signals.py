from django.dispatch import Signal

# With `advice`: what a worker has just stored as open, and was not open or proposed something else before.
advice_given = Signal()

# With `subjects`: those whose assumptions or decisions have changed, in the transaction of the change.
subjects_changed = Signal()
