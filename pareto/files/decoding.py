"""From bytes to text: byte-order marks, UTF-16 without one, and Windows code pages."""

import codecs
import re
from contextlib import suppress

from pareto.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# In Western text, accents come singly or in pairs, and signs do not stand next to letters.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}|ƒ|[£¥¹³¾¼¯Ÿ¿](?=[^\W\d])(?<!^¿)|(?<=[^\W\d])[£¥¹¾¼¯Ÿ¿]|[a-z]³[a-z]|[^\x00-\x7f]{5}"
)


def decode(data: bytes, where: object, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if that had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known, guess = marked or encoding or _unmarked_utf16(data), None
    try:
        text = data.decode(known or "utf-8")
    except LookupError as error:
        raise InputError(f"{where}: {encoding!r} is not an encoding. Try cp1250.") from error
    except ValueError as error:
        if known:
            raise InputError(f"{where}: not valid {known} text, or cut off ({error}).") from error
        if b"\0" not in data and (mended := _nearly_utf8(data)):
            return mended, "UTF-8 with some cp1252"
        guess = None if b"\0" in data else _code_page(data)
        text = data.decode(guess, "replace") if guess else "\0"
    if "\0" in text:
        raise InputError(
            f"{where}: this is binary data, not text. If it is text, save it as UTF-8."
        )
    return text.lstrip("\ufeff"), guess


def _nearly_utf8(data: bytes) -> str | None:
    """Text that a second program has added a few characters to, in the Western code page."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if len(re.findall(r"[^\x00-\x7f]", text)) < 3 * strays:
        return None
    return _STRAY.sub(lambda found: bytes([ord(found[0]) & 255]).decode("cp1252", "replace"), text)


def _unmarked_utf16(data: bytes) -> str | None:
    """Its digits and punctuation leave a zero in every other byte."""
    even, odd = data[:2000:2], data[1:2000:2]
    for zeros, rest, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and rest.count(0) < len(rest) / 20:
            return name
    return None


def _code_page(data: bytes) -> str | None:
    """A few accents are too little for detection, so the commonest page is taken if it fits."""
    words = b" ".join(
        word for word in re.findall(rb"[A-Za-z\x80-\xff]+", data[: 2**20]) if not word.isascii()
    )
    with suppress(UnicodeDecodeError):
        if not _NOT_WESTERN.search(words.decode("cp1252")):
            return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
