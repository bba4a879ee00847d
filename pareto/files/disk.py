"""Reading text as people save it, and writing files so that a failure loses nothing."""

import bz2
import gzip
import lzma
import os
import re
import shutil
import uuid
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pareto.errors import InputError
from pareto.files.decoding import decode

MOST_BYTES = 2**30
_PACKINGS: dict[str, tuple[re.Pattern[bytes], Any]] = {
    "gzip": (re.compile(rb"\x1f\x8b"), gzip.open),
    "bzip2": (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"), bz2.open),
    "xz": (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
}
NETCDF_SUFFIXES = (".nc", ".nc4", ".netcdf")


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    """The first bytes of a file, one more than `most` at most, unpacked if it is packed."""
    try:
        with path.open("rb") as file:
            start = file.peek(10)
            for packing, (magic, unpack) in _PACKINGS.items():
                if magic.match(start):
                    try:
                        return bytes(unpack(file).read(most + 1))
                    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                        raise InputError(
                            f"{path}: the {packing} data is cut off or damaged ({error})."
                        ) from error
            return file.read(most + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({cause}).") from error


def read_text(path: Path, most: int = MOST_BYTES) -> str:
    """A text file with plain line ends, whatever its encoding or packing."""
    return read_decoded(path, most)[0]


def read_decoded(path: Path, most: int, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if that had to be guessed."""
    is_large = os.path.isfile(path) and path.stat().st_size > most  # noqa: PTH113
    if is_large or len(data := read_bytes(path, most)) > most:
        raise InputError(f"{path}: holds more than the limit of {size_words(most)} of text.")
    text, guess = decode(data, path, encoding)
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"), guess


def size_words(size: int) -> str:
    return f"{size // 2**30} GiB" if size >= 2**30 else f"{size // 2**20} MiB"


def plain_suffix(path: Path) -> str:
    """The suffix in lower case, looking past `.gz`, `.bz2` or `.xz`."""
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())).suffix


def check_output(path: Path, suffixes: Collection[str], inputs: Collection[Path] = ()) -> None:
    """Refuse an output that could not be written, before any work is spent on it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the output's name must end in {' or '.join(suffixes)}.")
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder. Give the name of a file.")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path}: is also the input. Choose another name for the output.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written (the file is read-only).")
        probe = _sibling(path)
        probe.touch()
        probe.unlink()
    except FileNotFoundError as error:
        raise InputError(f"{path}: cannot be written (no folder {path.parent}).") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}).") from error


def _sibling(path: Path) -> Path:
    return path.resolve().with_name(f".pareto-{uuid.uuid4().hex[:12]}{path.suffix.lower()}")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is whole and on the disk."""
    scratch = _sibling(path)
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, scratch)
        scratch.replace(path.resolve())
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error}).") from error
    finally:
        scratch.unlink(missing_ok=True)
