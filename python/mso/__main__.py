"""The `mso` command."""

import os
import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with the arguments of the process."""
    # The library would only see Python's own handler when it returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    name, *arguments = sys.argv
    program = os.path.realpath(name)
    if __name__ == "__main__":
        import sysconfig

        name, program = "mso", os.path.join(sysconfig.get_path("scripts"), "mso")
    sys.exit(_native.command([name, *arguments], program))


if __name__ == "__main__":
    main()
