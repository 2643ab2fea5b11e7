"""The one screen on which a job is done, with or without a network."""
