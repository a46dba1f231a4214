"""The error that bad input raises, and messages that name an option as a flag in the shell and a keyword in Python."""


class Message:
    """Text that has one form for the shell and another for Python.

    The parts are joined with nothing between them. A part is an `Option`, another `Message`, or a string, which is
    never parsed or changed. Use a `Message` for a piece of an error that is built before the error is raised.

    `str()` and f-strings give the shell form, which notes and cautions use. They lose the Python form, so pass a
    message to `InputError` as a separate part.

    >>> advice = Message("Try a lower ", Option("--threshold"), ".")
    >>> advice.shell, advice.python
    ('Try a lower --threshold.', 'Try a lower `threshold`.')
    """

    def __init__(self, *parts: "str | Message") -> None:
        self.shell: str = "".join(str(part) for part in parts)
        self.python: str = "".join(part.python if isinstance(part, Message) else str(part) for part in parts)

    @staticmethod
    def either(*, shell: str, python: str) -> "Message":
        """Return a message with both forms written out, for a phrase that an `Option` cannot express."""
        message = Message()
        message.shell = shell
        message.python = python
        return message

    def __str__(self) -> str:
        return self.shell

    def __repr__(self) -> str:
        return f"Message.either(shell={self.shell!r}, python={self.python!r})"


class Option(Message):
    """An option that a message names, with or without a value.

    ======================================  ==================  ======================
    Option                                  Shell               Python
    ======================================  ==================  ======================
    Option("--year-start")                  --year-start        `year_start`
    Option("--annual", True)                --annual            `annual=True`
    Option("--header-line", 0)              --header-line 0     `header_line=0`
    Option("--decimal", "comma")            --decimal comma     `decimal="comma"`
    Option("--period", keyword="periods")   --period            `periods`
    Option("--span", (1, 9), typed="1:9")   --span 1:9          `span=(1, 9)`
    ======================================  ==================  ======================

    Give `keyword` if Python's name does not follow from the flag, and `typed` if the shell spells the value otherwise.
    """

    def __init__(self, flag: str, value: object = None, *, keyword: str = "", typed: str = "") -> None:
        keyword = keyword or flag.removeprefix("--").replace("-", "_")
        self.shell = flag if value is None or value is True else f"{flag} {typed or value}"
        self.python = f"`{keyword}`" if value is None else f"`{keyword}={_python_literal(value)}`"

    @staticmethod
    def for_keyword(keyword: str) -> "Option":
        """Return the option whose flag is spelled like this Python keyword, such as --last-line for `last_line`."""
        return Option("--" + keyword.replace("_", "-"))


class InputError(ValueError):
    """A deck, file or argument that cannot be used. The message names the place and the cause.

    The arguments are the parts of a `Message`: strings, which are kept exactly as they are, and an `Option` for each
    option that the error names. `str(error)` and `error.args[0]` name Python's keywords. The command line prints
    `error.message.shell`, which names the flags. These are the usual ways to raise one::

        raise InputError(f"{name}: the file is empty")
        raise InputError(Option("--year-start"), " applies only with ", Option("--annual", True))
        raise InputError(table.location(row), f": {quote_cell(cell)} is not a number. See ", Option("--missing"), ".")
        raise InputError(f"{name}: ", error.message) from None  # adds a place to another error

    Examples
    --------
    >>> import edne
    >>> edne.assess([58, 43, 59], future=4, year_start=10)
    Traceback (most recent call last):
    edne.errors.InputError: `year_start` applies only with `annual=True`
    """

    def __init__(self, *parts: str | Message) -> None:
        self.message = Message(*parts)
        super().__init__(self.message.python)


def _python_literal(value: object) -> str:
    if not isinstance(value, str):
        return str(value)
    needs_escapes = '"' in value or "\\" in value or not value.isprintable()
    return repr(value) if needs_escapes else f'"{value}"'
