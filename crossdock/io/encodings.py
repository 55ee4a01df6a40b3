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
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
# Western words have few accents in a row, and no signs among their letters.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}|[\x80-\xff][\x40-\xff][\x80-\xff][\x40-\xff][\x80-\xff]{2}")
_CENTRAL_EUROPEAN = re.compile(
    rb"[\x8d\x8f\x9d\x9f]|[\xa3\xa5\xaf\xb3\xb9\xbe\xbf][a-z\xe0-\xff]|[a-z]{2}[\xb3\xb9\xbf]"
)


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed. A mark in the file goes before `encoding`."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if known is None and data[:2].count(0) == 1:
        known = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(known or "utf-8"), None
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from None
    except UnicodeDecodeError as error:
        if known or _mostly_utf8(data):
            line = data.count(10, 0, error.start) + 1
            raise InputError(f"line {line} is not valid {known or 'UTF-8, which the rest of the file is'}") from None
    guess = _code_page(data)
    try:
        return data.decode(guess), guess
    except UnicodeDecodeError as error:
        line = data.count(10, 0, error.start) + 1
        raise InputError(f"line {line} is neither UTF-8 nor {guess}: name the file's with --encoding") from None


def _mostly_utf8(data: bytes) -> bool:
    text = data[:1_000_000].decode("utf-8", errors="replace")
    return len(text) - len(text.encode("ascii", errors="ignore")) >= 3 * text.count("\ufffd") > 0


def _code_page(data: bytes) -> str:
    """Statistics cannot tell the Latin code pages apart on a few names, so those are told by their signs."""
    sample = data[:1_000_000]
    if _OTHER_SCRIPT.search(sample):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x40-\xff]*[\x80-\xff][\x40-\xff]*", sample[:100_000]))
        if match := from_bytes(words, cp_isolation=_CODE_PAGES).best():
            return match.encoding
    return "cp1250" if _CENTRAL_EUROPEAN.search(sample) else "cp1252"
