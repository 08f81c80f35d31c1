"""The `mso` command."""

import os
import signal
import sys
import sysconfig
from pathlib import Path

from . import _native


def main() -> None:
    """Runs the command with the arguments of the process."""
    # The library would only see Python's own handler when it returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The BDD package would reserve 1 GiB for the stack of an idle thread.
    os.environ["OXIDD_STACK_SIZE"] = "1048576"
    name, *arguments = sys.argv
    program = Path(name).resolve()
    if __name__ == "__main__":
        name, program = "mso", Path(sysconfig.get_path("scripts"), "mso")
    sys.exit(_native.command([name, *arguments], program))


if __name__ == "__main__":
    main()
