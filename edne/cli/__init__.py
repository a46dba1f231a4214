"""The `edne` command line: parse the arguments, call the library, and print the result.

Read `main` in this module first. Each subcommand is a module of `commands`, which is imported only when it is used.
"""

import argparse
import errno
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module

from edne import __version__
from edne.cli.console import filter_control_characters, print_to_stderr
from edne.cli.signals import SIGNAL_EXIT_BASE, defer_signals, exit_cleanly_on_termination
from edne.errors import InputError

_DESCRIPTION = """\
How often will the m-th largest of L past observations be exceeded in N future trials?

edne emulates the NASA program that answered this question (EDNE, report CR-61254, 1968),
and reproduces its IBM 7094 printout byte for byte. It also analyses your own data.
"""

_COMMAND_GROUPS = {
    "Emulate the 1968 program": {
        "run": "run a deck of input cards, and print exactly what the 7094 printed",
        "punch": "write a deck of input cards, with each value in the correct columns",
        "plot": "convert stored plotter frames (.4020 files) to images",
        "diff": "compare two printouts, frames or folders",
        "check": "test edne, or your own port, against the 7094's reference printouts",
        "trace": "show the FORTRAN assignments that produce one printed value",
    },
    "Calculate distribution-free probabilities and sample sizes": {
        "prob": "calculate the probability of k exceedances, in double precision",
        "size": "find the sample size for a prediction limit or a tolerance limit",
    },
    "Analyse your own data": {
        "assess": "estimate exceedance probabilities, return levels and design levels",
        "losses": "estimate the annual aggregate loss from a list of past losses",
        "cycles": "test for a periodic cycle, and forecast high and low years from it",
        "fleet": "forecast the removals in a fleet of mixed ages, using a life table",
        "alarm": "forecast whether a level will be crossed in the next few time steps",
    },
}
COMMANDS = [name for group in _COMMAND_GROUPS.values() for name in group]

_BAD_INPUT_STATUS = 2
_SIGPIPE = 13  # The signal module does not define it on Windows.


@filter_control_characters()
def main(argv: Sequence[str] | None = None) -> int:
    """Run edne with the given arguments (by default, `sys.argv[1:]`), and return its exit status.

    Bad input and I/O errors give a message on standard error and status 2. A closed pipe or Ctrl-C ends it quietly.
    """
    if argv is None:
        argv = sys.argv[1:]
    try:
        _prepare_process()
        arguments = _build_parser(argv).parse_args(argv)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _report_error(error.message.shell)
    except OSError as error:
        _discard_output()
        if _is_closed_pipe(error):
            return SIGNAL_EXIT_BASE + _SIGPIPE
        return _report_error(f"{error.filename or 'cannot write the results'}: {error.strerror or error}")
    except KeyboardInterrupt:
        return SIGNAL_EXIT_BASE + signal.SIGINT
    return status


def _build_parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    """Build the argument parser, importing only the subcommand that `argv` starts with.

    If `argv` does not start with a subcommand, every subcommand is registered by name only, for usage messages.
    """
    parser = argparse.ArgumentParser(
        prog="edne",
        usage="edne [-h] [--version] COMMAND ...",
        description=f"{_DESCRIPTION}\n{_format_command_list()}",
        epilog="example:\n  edne punch --sample | edne run -\n\n"
        "The exit status is 0 for success, 1 if differences were found, and 2 for bad input or usage.",
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=_help_width()),
    )
    parser.add_argument("--version", action="version", version=f"edne {__version__}")
    commands = parser.add_subparsers(
        prog="edne", metavar="COMMAND", required=True, help="one of the commands above; see edne COMMAND --help"
    )
    has_command = bool(argv) and argv[0] in COMMANDS
    names = argv[:1] if has_command else COMMANDS  # Each subparser adds to the start-up time.
    for name in names:
        # Abbreviations are off, so that a new flag can never break a script.
        command = commands.add_parser(name, formatter_class=parser.formatter_class, allow_abbrev=False)
        if has_command:
            with defer_signals():
                module = import_module(f"edne.cli.commands.{name}")
            command.description = module.DESCRIPTION
            command.epilog = f"examples:{module.EXAMPLES}"
            command.set_defaults(run=module.run)
            module.add_arguments(command)
    return parser


def _help_width() -> int:
    """Return the width for --help. argparse would import shutil to find it, which slows the start of every command."""
    columns = os.environ.get("COLUMNS", "")
    width = int(columns) if columns.isdecimal() else 0
    with suppress(OSError):  # Standard output may not be a terminal.
        width = width or os.get_terminal_size().columns
    return (width or 80) - 2


def _format_command_list() -> str:
    """Return the list of subcommands for --help, grouped under headings."""
    paragraphs = []
    for title, commands in _COMMAND_GROUPS.items():
        lines = [f"  {name:8}{summary}" for name, summary in commands.items()]
        paragraphs.append("\n".join([f"{title}:", *lines]))
    return "\n\n".join(paragraphs)


def _prepare_process() -> None:
    """Set up the process for a command: one BLAS thread, signal handlers, and the encoding of the standard streams."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # More threads would slow the start and gain nothing.
    exit_cleanly_on_termination()
    if sys.stdout is None:
        raise InputError("standard output is closed")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        # A Windows console already uses UTF-8, but a pipe or a file would use the legacy code page.
        for stream in sys.stdout, sys.stderr:
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    # Windows reports a closed pipe as an invalid argument.
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def _report_error(message: str) -> int:
    """Print an error message, and return the exit status for bad input."""
    print_to_stderr(message)
    return _BAD_INPUT_STATUS


def _discard_output() -> None:
    """Redirect standard output to the null device, so that Python reports no second error when it flushes at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
