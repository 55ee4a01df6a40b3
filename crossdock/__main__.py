"""`python -m crossdock`, which is the same as the command `crossdock`."""

import os
import sys

if __name__ == "__main__":
    # Python has put the working folder first on its path, where a file such as signal.py would hide a library.
    # It stays only if it is the clone from which crossdock itself has come.
    is_the_clone = __file__ == os.path.join(sys.path[0], "crossdock", "__main__.py")  # noqa: PTH118
    if not (sys.flags.safe_path or is_the_clone):
        del sys.path[0]

    from crossdock.cli.main import main

    main()
