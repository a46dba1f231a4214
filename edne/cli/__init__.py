"""The `edne` command. Each subcommand is a module of `commands`, loaded only when it is used."""

import argparse
import errno
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from edne import __version__
from edne.cli.console import tell, without_controls
from edne.cli.signals import KILLED_BY, uninterrupted, unwind_on_termination
from edne.errors import InputError

_GROUPS = {
    "The 1968 program": {
        "run": "run a deck of input cards, and print what the 7094 printed",
        "punch": "write a deck, with every value in its columns",
        "plot": "draw the plotter's stored pictures (.4020 frames) as images",
        "diff": "compare two printouts, frames or folders",
        "check": "hold edne, or your own port, against the 7094's printouts",
        "trace": "show the assignments behind one printed value",
    },
    "The theory": {
        "prob": "the chance of k exceedances, in double precision",
        "size": "the least past sample for a wanted confidence",
    },
    "Your own data": {
        "assess": "the chance that a level is exceeded, and what to design for",
        "losses": "a year's total of costly events (a fitted model)",
        "cycles": "whether a cycle is real, and the high and low years to come (a fitted model)",
        "fleet": "the removals to expect in a fleet of mixed ages (a life table)",
        "alarm": "whether a level will be passed in the next hours or steps (a fitted model)",
    },
}
COMMANDS = [name for group in _GROUPS.values() for name in group]

_BAD_INPUT = 2
_SIGPIPE = 13


@without_controls()
def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    argv = sys.argv[1:] if argv is None else argv
    try:
        _prepare_process()
        arguments = _parser(argv).parse_args(argv)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(error.message.shell)
    except OSError as error:
        _discard_output()
        if _is_closed_pipe(error):
            return KILLED_BY + _SIGPIPE
        return _fail(f"{error.filename or 'cannot write the results'}: {error.strerror or error}")
    except KeyboardInterrupt:
        return KILLED_BY + signal.SIGINT
    return status


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="edne",
        usage="edne [-h] [--version] COMMAND ...",
        description="EDNE (NASA CR-61254, 1968), byte for byte as the IBM 7094 printed it: how often will\n"
        "the m-th largest of L past observations be exceeded in N future trials?\n\n" + _command_list(),
        epilog="example:\n  edne punch --sample | edne run -\n\n"
        "Exit status: 0 success, 1 differences found, 2 bad input or usage.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"edne {__version__}")
    commands = parser.add_subparsers(prog="edne", metavar="COMMAND", required=True, help="each has its own --help")
    chosen = argv[0] if argv and argv[0] in COMMANDS else None
    for name in [chosen] if chosen else COMMANDS:  # each parser takes time to make
        # Abbreviations are off, so that a new flag can never break a script.
        command = commands.add_parser(name, formatter_class=parser.formatter_class, allow_abbrev=False)
        if chosen:
            with uninterrupted():
                module = import_module(f"edne.cli.commands.{name}")
            command.description, command.epilog = module.__doc__, f"examples:{module.EXAMPLES}"
            command.set_defaults(run=module.run)
            module.add_arguments(command)
    return parser


def _command_list() -> str:
    paragraphs = []
    for title, commands in _GROUPS.items():
        lines = [f"  {name:8}{summary}" for name, summary in commands.items()]
        paragraphs.append("\n".join([f"{title}:", *lines]))
    return "\n\n".join(paragraphs)


def _prepare_process() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here gains from the threads, and they slow the start
    unwind_on_termination()
    if sys.stdout is None:
        raise InputError("standard output is closed")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        for stream in sys.stdout, sys.stderr:  # a console has UTF-8 already, but a pipe or a file the old code page
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    # Windows reports one as an invalid argument.
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def _fail(message: str) -> int:
    tell(message)
    return _BAD_INPUT


def _discard_output() -> None:
    # Python would otherwise fail again, aloud, when it flushes standard output at exit.
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
