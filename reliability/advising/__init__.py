"""From assessments to advice, and from advice to plans and minimums."""
