from reliability.models.assessments import Assessment, Scope
from reliability.models.marks import StaleMark, Subject
from reliability.models.stock import Basis, StockRecommendation
from reliability.models.studies import Assumptions, Study

__all__ = ["Assessment", "Assumptions", "Basis", "Scope", "StaleMark", "StockRecommendation", "Study", "Subject"]
