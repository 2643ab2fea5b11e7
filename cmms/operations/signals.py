from django.dispatch import Signal

# From `cmms serve --demo`. A receiver builds the demo, and returns the lines that say how to sign in.
demo_wanted = Signal()
