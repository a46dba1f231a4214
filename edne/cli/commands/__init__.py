"""The subcommands of `edne`, one to a module. Read `diff` first, as a short and typical one.

A command parses its arguments, calls the library and prints the result. It does no mathematics. Each module defines:

- `DESCRIPTION` and `EXAMPLES`, the text before and after the flags in its --help;
- `add_arguments(parser)`, which declares its flags;
- `run(arguments)`, which carries out the command and returns the exit status.
"""
