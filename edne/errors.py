"""The one error that bad input raises."""


class InputError(ValueError):
    """A deck, file or argument that cannot be used. The message names the place and the cause."""
