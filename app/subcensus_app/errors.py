"""What the service refuses for reasons other than bad input."""

from subcensus.errors import InputError, SubcensusError


class NotFoundError(InputError):
    """No job or graph has this id."""


class ConflictError(SubcensusError):
    """The request is sound, but not while things are as they are."""


class BusyError(SubcensusError):
    """There are as many live jobs as the service takes."""


class LeaseLostError(Exception):
    """The job has been deleted, or another master has it now."""
