"""The entry point for `python -m edne`."""

import sys

from edne.cli import main

sys.exit(main())
