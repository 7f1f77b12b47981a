"""What can be done with cases, and by whom. It knows nothing of HTTP."""

from app.cases.caller import Caller
from app.cases.errors import ConflictError, ForbiddenError, NotFoundError, TooManyJobsError
from app.cases.service import Cases
from app.cases.submission import Idempotency, Submission, new_case

__all__ = [
    "Caller",
    "Cases",
    "ConflictError",
    "ForbiddenError",
    "Idempotency",
    "NotFoundError",
    "Submission",
    "TooManyJobsError",
    "new_case",
]
