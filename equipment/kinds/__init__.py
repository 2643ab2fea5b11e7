# Each module adds to the pages of those before it.
from equipment.kinds import plant, condition  # isort: skip

__all__ = ["condition", "plant"]
