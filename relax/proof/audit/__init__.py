"""Try a user's algorithm on many small instances, and shrink the first on which it fails."""

from relax.proof.audit.report import Failure, Report
from relax.proof.audit.run import audit

__all__ = ["Failure", "Report", "audit"]
