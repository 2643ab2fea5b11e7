"""The cell readers, which turn a column's cells into dates, numbers, codes or choices."""
