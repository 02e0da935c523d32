"""The errors that the package raises. Each message names the cause and a remedy."""

from prony_exact.encoding import for_stdout


class PronyError(ValueError):
    """Base class of every error of this package."""

    __str__ = for_stdout(ValueError.__str__)


class InvalidSamples(PronyError):
    """The samples, or an argument that describes them, are malformed."""


class InexactSample(InvalidSamples):
    """A sample is a floating-point number that does not stand for one exact value."""


class Unsupported(InvalidSamples):
    """A well-formed object of a kind that has no exact complex value."""


class NotEnoughSamples(PronyError):
    """The samples are too few to support an answer, or not those of an exponential polynomial."""


class BoundExceeded(PronyError):
    """The samples show a total multiplicity above the caller's bound."""


class LimitExceeded(PronyError):
    """The problem is beyond one of the stated limits."""


class NotCertified(PronyError):
    """Nothing can be shown from these floats. The `cause` is "error", "samples" or "bound"."""

    def __init__(self, message: str, cause: str = "error") -> None:
        super().__init__(message)
        self.cause = cause
