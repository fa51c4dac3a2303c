"""`python -m app.cli` is the `subcensus` command."""

import sys

from app.cli.main import main

sys.exit(main())
