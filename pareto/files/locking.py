"""The lock that keeps two runs from writing one output.

It is a hidden file beside the output, the one place that all such runs are sure to share. The
system releases it if the run is killed, and the next run then takes the file over and removes it.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pareto.errors import InputError


@contextmanager
def holding(path: Path | None) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            if path:
                stack.enter_context(_locked(_lock_of(path)))
        except BlockingIOError as error:
            raise InputError(
                f"{path}: another run is writing it. Wait, or choose another name."
            ) from error
        except OSError:  # the file system has no locks; each save is whole even so
            pass
        yield


def _lock_of(path: Path) -> Path:
    """By a hash, because the output's name may be as long as a name can be."""
    target = path.resolve()
    name = hashlib.sha256(os.fsencode(target.name)).hexdigest()[:12]
    return target.with_name(f".pareto-{name}.lock")


if sys.platform == "win32":

    @contextmanager
    def _locked(lock: Path) -> Iterator[None]:
        """Windows removes a temporary file once it is closed, also by a kill."""
        try:
            descriptor = os.open(lock, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError as error:
            raise BlockingIOError from error
        try:
            yield
        finally:
            os.close(descriptor)

else:
    import fcntl

    @contextmanager
    def _locked(lock: Path) -> Iterator[None]:
        while True:
            with ExitStack() as stack:
                descriptor = _open(lock)
                stack.callback(os.close, descriptor)
                try:
                    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise
                except OSError:
                    lock.unlink()
                    raise
                if not _is_at(descriptor, lock):  # its holder removed it after we had opened it
                    continue
                try:
                    yield
                finally:
                    with suppress(OSError):
                        if _is_at(descriptor, lock):
                            lock.unlink()
                return

    def _open(lock: Path) -> int:
        try:  # NFS locks only what is open for writing
            return os.open(lock, os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o666)
        except PermissionError:  # it is another user's
            return os.open(lock, os.O_RDONLY | os.O_NOFOLLOW)

    def _is_at(descriptor: int, lock: Path) -> bool:
        try:
            return os.path.samestat(os.fstat(descriptor), lock.stat())
        except FileNotFoundError:
            return False
