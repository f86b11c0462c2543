"""Starts the command line. What can go wrong before it has loaded is dealt with here."""

import gc
import os
import signal
import sys

from cpmpsat import WINDOWS_ADVICE


def _leave(*_: object) -> None:
    """Nothing has been begun yet, and an exception inside an import can turn into any other."""
    try:
        os.write(2, b"cpmpsat: interrupted\n")
    finally:
        os._exit(130)


def main() -> None:
    if sys.platform == "win32":
        sys.stderr.write(f"cpmpsat: error: {WINDOWS_ADVICE}\n")
        sys.exit(2)
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _leave)
    # Looking for garbage among the modules, as they load and at exit, takes longer than many bays.
    gc.disable()
    from cpmpsat import cli

    gc.freeze()
    gc.enable()
    try:
        cli.main(prog_name="cpmpsat")
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
