"""One module for each command, with `add_arguments`, `run` and `EXAMPLES`: arguments in, text out, no mathematics."""
