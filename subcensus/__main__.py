"""`python -m subcensus` is the `subcensus` command."""

import sys

from subcensus.cli.main import main

sys.exit(main())
