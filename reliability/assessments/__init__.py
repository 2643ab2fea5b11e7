"""Reliability assessments: lives derived from the records, and the figures computed from those lives."""
