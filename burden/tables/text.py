"""Text from bytes, whichever encoding saved them."""

import codecs
import re

LEGACY = "cp1252"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Byte-order marks of joined files, the end-of-file mark of DOS, and what comes along with text from a web page.
INVISIBLE = "\ufeff\x1a\xad\u200b\u200e\u200f\u202a\u202c\u2060"


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes give away, by a byte-order mark or by the zeros of UTF-16."""
    for mark, encoding in MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if abs(even - odd) > len(start[:200]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, or else Windows-1252. Line ends become `\\n`."""
    encoding = marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = content.decode(LEGACY, errors="replace")
    return visible(text).replace("\r\n", "\n").replace("\r", "\n")


def visible(text: str) -> str:
    for character in INVISIBLE:
        text = text.replace(character, "")
    return text


def as_name(text: str) -> str:
    return re.sub(r"\W+", "_", text.casefold()).strip("_")


def quoted(cell: str) -> str:
    """A cell as a message shows it: on one line, and cut short."""
    line = " ".join(cell[:200].split())
    return f"'{line}'" if len(line) <= 60 else f"'{line[:57]}...'"
