"""The dashboard's figures, for a period, a location and a type. docs/indicators.md defines each figure."""
