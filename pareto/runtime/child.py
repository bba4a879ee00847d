"""A child process: a fresh interpreter, not a fork or a re-run of the user's script."""

import os
import subprocess
import sys
from typing import IO


def start_child(
    module: str, *arguments: str, keeps_errors: bool = False
) -> "subprocess.Popen[bytes]":
    """It runs the module's `serve`, with pipes for stdin and stdout. Ctrl-C does not reach it."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {module} as child; child.serve()", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE if keeps_errors else None,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        start_new_session=True,
    )


def answer_stream() -> IO[bytes]:
    """In a child: its stdout, for the answer alone. Whatever a library prints goes to stderr."""
    stream = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return stream
