"""The ways in which a call on a case is refused, other than for its input."""

from app.schema.words.refusals import RefusedError


class NotFoundError(RefusedError):
    pass


class ForbiddenError(RefusedError):
    pass


class ConflictError(RefusedError):
    pass


class TooManyJobsError(RefusedError):
    pass
