from cmms.core.services.records import Change, RecordService
from cmms.core.services.trees import TreeService

__all__ = ["Change", "RecordService", "TreeService"]
