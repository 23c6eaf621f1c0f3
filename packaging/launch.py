"""The entry point of the stand-alone program."""

import multiprocessing
import sys

if __name__ == "__main__":
    multiprocessing.freeze_support()  # a batch starts this very program as its workers
    if sys.argv[1:] == ["--self-check"]:
        from self_check import check

        sys.exit(check())
    from creepfit_gui.cli.main import main

    sys.exit(main())
