"""The plant at a glance, for a period, a location and a type. docs/indicators.md defines each figure."""
