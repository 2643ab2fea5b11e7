"""Maintenance and stock advice: computing it from assessments, and applying it to plans and minimums."""
