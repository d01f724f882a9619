"""`python -m chestlab`."""

import sys

from chestlab.cli import main

sys.exit(main())
