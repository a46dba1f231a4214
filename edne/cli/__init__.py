"""The `edne` command. Each subcommand is a module with `add_arguments` and `run`, loaded only when it is used."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from edne import __version__
from edne.cli.signals import KILLED_BY, uninterrupted, unwind_on_termination
from edne.errors import InputError

COMMANDS = {
    "run": "run a deck, and print what the 7094 printed",
    "punch": "write a correctly aligned deck",
    "diff": "compare two printouts, cell by cell",
    "check": "run decks against their golden files and the report",
    "prob": "the chance of k exceedances, in double precision",
    "size": "the least past sample for a wanted confidence",
    "assess": "answer exceedance questions from a file of observations",
}

_BAD_INPUT = 2
_SIGPIPE = 13


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    argv = sys.argv[1:] if argv is None else argv
    try:
        _prepare_process()
        arguments = _parser(argv).parse_args(argv)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error))
    except BrokenPipeError:
        _discard_output()
        return KILLED_BY + _SIGPIPE
    except OSError as error:
        _discard_output()
        return _fail(f"{error.filename or 'cannot write the results'}: {error.strerror or error}")
    except KeyboardInterrupt:
        return KILLED_BY + signal.SIGINT
    return status


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="edne",
        description="EDNE (NASA CR-61254, 1968): how often will the m-th largest of L past observations\n"
        "be exceeded in N future trials?",
        epilog="example:\n  edne punch --sample | edne run -\n\n"
        "Exit status: 0 success, 1 differences found, 2 bad input or usage.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"edne {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # Abbreviations are off, so that a new flag can never break a script.
        command = commands.add_parser(name, help=summary, formatter_class=parser.formatter_class, allow_abbrev=False)
        if name in argv[:1]:
            with uninterrupted():
                module = import_module(f"edne.cli.{name}")
            command.description, command.epilog = module.__doc__, f"examples:{module.EXAMPLES}"
            command.set_defaults(run=module.run)
            module.add_arguments(command)
    return parser


def _prepare_process() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here gains from the threads, and they slow the start
    unwind_on_termination()
    if sys.stdout is None:
        raise InputError("standard output is closed")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")


def _fail(message: str) -> int:
    print(f"edne: {message}", file=sys.stderr)
    return _BAD_INPUT


def _discard_output() -> None:
    """Python would otherwise fail again, aloud, when it flushes standard output at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
