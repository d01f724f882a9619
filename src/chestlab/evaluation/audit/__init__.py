"""What is wrong with a dataset, found before any model is trained."""

from chestlab.evaluation.audit.findings import Audit, Finding
from chestlab.evaluation.audit.survey import audit

__all__ = ["Audit", "Finding", "audit"]
