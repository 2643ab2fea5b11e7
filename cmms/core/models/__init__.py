from cmms.core.models.attachments import Attachment
from cmms.core.models.base import (
    CodedRecord,
    Listed,
    ListedQuerySet,
    NumberedRecord,
    Record,
    ReferencedRecord,
    audit_trail,
)
from cmms.core.models.custom_fields import CustomField, Customisable
from cmms.core.models.former_codes import FormerCode
from cmms.core.models.locations import Location, TreeRecord
from cmms.core.models.merges import Merge
from cmms.core.models.notifications import Notification
from cmms.core.models.site import Site
from cmms.core.models.tallies import StoredTally
from cmms.core.models.tokens import IdempotentRequest, Token
from cmms.core.models.users import User

__all__ = [
    "Attachment",
    "CodedRecord",
    "CustomField",
    "Customisable",
    "FormerCode",
    "IdempotentRequest",
    "Listed",
    "ListedQuerySet",
    "Location",
    "Merge",
    "Notification",
    "NumberedRecord",
    "Record",
    "ReferencedRecord",
    "Site",
    "StoredTally",
    "Token",
    "TreeRecord",
    "User",
    "audit_trail",
]
