"""Text from bytes, however it was saved."""

import codecs
import re

from crossdock.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
"""Byte order marks. The mark of UTF-32 begins with that of UTF-16, so it comes first."""
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
"""The usual code pages of the scripts that are not Latin."""
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}|[\x80-\xff][\x40-\xff][\x80-\xff][\x40-\xff][\x80-\xff]{2}")
"""A run of bytes past ASCII that is too long for a Western word, which has few accents in a row."""
_CENTRAL_EUROPEAN = re.compile(
    rb"[\x8d\x8f\x9d\x9f]|[\xa3\xa5\xaf\xb3\xb9\xbe\xbf][a-z\xe0-\xff]|[a-z]{2}[\xb3\xb9\xbf]"
)
"""Letters of cp1250 that in cp1252 would be nothing, or a sign such as £ among the letters of a word."""
_WORD_PAST_ASCII = re.compile(rb"[\x40-\xff]*[\x80-\xff][\x40-\xff]*")
_SAMPLE_BYTES = 1_000_000
"""So much of a file is searched for signs of its encoding."""
_STATISTICS_BYTES = 100_000
"""The words of so much of it go to the slow statistical guess."""
_SOUND_FOR_EACH_FAULT = 3
"""A file is damaged UTF-8, and no code page, if it has so many characters past ASCII for each that is not valid."""


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Turn the bytes of a file into text.

    Args:
        data: The whole file.
        encoding: What the user says that it is, if anything. A byte order mark in the file goes before that.

    Returns:
        The text, and the code page if one had to be guessed.

    Raises:
        InputError: The encoding is unknown, or a line is not valid in it.
    """
    known = _known_encoding(data, encoding)
    try:
        return data.decode(known or "utf-8"), None
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from None
    except UnicodeDecodeError as error:
        if known or _mostly_utf8(data):
            expected = known or "UTF-8, which the rest of the file is"
            raise InputError(f"line {_line_of(error, data)} is not valid {expected}") from None
    guess = _code_page(data)
    try:
        return data.decode(guess), guess
    except UnicodeDecodeError as error:
        line = _line_of(error, data)
        raise InputError(f"line {line} is neither UTF-8 nor {guess}: name the file's with --encoding") from None


def _known_encoding(data: bytes, given: str | None) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if given is None and data[:2].count(0) == 1:  # UTF-16 without a mark gives its first letter a zero byte
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return given


def _line_of(error: UnicodeDecodeError, data: bytes) -> int:
    return data.count(b"\n", 0, error.start) + 1


def _mostly_utf8(data: bytes) -> bool:
    text = data[:_SAMPLE_BYTES].decode("utf-8", errors="replace")
    past_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    faults = text.count("\ufffd")
    return faults > 0 and past_ascii >= _SOUND_FOR_EACH_FAULT * faults


def _code_page(data: bytes) -> str:
    """Statistics cannot tell the Latin code pages apart on a few names, so those are told by their signs."""
    sample = data[:_SAMPLE_BYTES]
    if _OTHER_SCRIPT.search(sample):
        from charset_normalizer import from_bytes

        words = b" ".join(_WORD_PAST_ASCII.findall(sample[:_STATISTICS_BYTES]))
        if match := from_bytes(words, cp_isolation=_CODE_PAGES).best():
            return match.encoding
    return "cp1250" if _CENTRAL_EUROPEAN.search(sample) else "cp1252"
