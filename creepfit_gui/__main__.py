"""`python -m creepfit_gui` is the command `creepfit`."""

import sys

from creepfit_gui.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
