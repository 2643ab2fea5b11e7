from inventory.services.parts import installations, parts, remove

__all__ = ["installations", "parts", "remove"]
