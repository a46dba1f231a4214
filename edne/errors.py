"""The one error that bad input raises. It is worded for the shell, and put into Python's terms on its way out."""

import re
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_SWITCHES = ("annual", "lower", "literal", "mean", "sdev", "sample")
_LISTS = ("level", "period")  # flags that may be repeated
_CHOICES = "gev|gumbel|pareto|usual|point|comma|day-first|month-first|year-first|double|pages"
_QUOTED_OR_FLAG = re.compile(
    r"""(?<!\w)"[^"\n]*"(?!\w)|(?<!\w)'[^'\n]*'(?!\w)"""  # the user's own text
    r"|`edne [^`]*`"  # a whole command line
    r"|(?<![^\s(`])(?:edne (?P<command>[a-z]+) )?--(?P<flag>[a-z]+(?:-[a-z]+)*)(?![\w-]|\.\w)"
    r"(?:[ =](?:(?P<first>\d+):(?P<last>\d+)|(?P<number>-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
    rf"|(?P<word>{_CHOICES}|[A-Z]|[\w-]+!?=[\w-]+))(?![\w-]))?"
)


class InputError(ValueError):
    """A deck, file or argument that cannot be used. The message names the place and the cause.

    Examples
    --------
    >>> import edne
    >>> edne.assess([58, 43, 59], future=4, year_start=10)
    Traceback (most recent call last):
    edne.errors.InputError: year_start= goes with annual=True
    """

    _with_flags = ""


def in_python_terms(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Make a public function's errors name its keywords, where they were written with the command's flags."""

    @wraps(function)
    def calling(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        try:
            return function(*arguments, **keywords)
        except InputError as error:
            error._with_flags = in_shell_terms(error)
            error.args = (_QUOTED_OR_FLAG.sub(_as_keyword, error._with_flags),)
            raise

    return calling


def in_shell_terms(error: InputError) -> str:
    return error._with_flags or str(error)


def _as_keyword(found: re.Match[str]) -> str:
    flag = found["flag"]
    if flag is None:
        return found[0]
    value = found["number"] or ("True" if flag in _SWITCHES else "")
    if found["first"]:
        value = f"({found['first']}, {found['last']})"
    elif found["word"]:
        value = f'"{found["word"]}"'
    keyword = f"{flag.replace('-', '_')}{'s' if flag in _LISTS else ''}={value}"
    return f"edne.{found['command']} with {keyword}" if found["command"] else keyword
