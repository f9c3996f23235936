"""The two ways in which a command fails without a traceback."""


class BadInput(ValueError):
    """Something that the user gave is wrong. The message says what."""


class RunFailed(RuntimeError):
    """A notebook or the book's build failed."""
