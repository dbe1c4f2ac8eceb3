"""Text in any encoding, as UTF-8 with plain line ends."""

import codecs
import io
import math
import re
from dataclasses import dataclass
from functools import cached_property

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option

HEAD_LINES = 400

_HEAD_BYTES = 2**19
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF16_SAMPLE_BYTES = 400
_MIN_UTF16_ZERO_SHARE = 0.8
_SOUND_CHARACTERS_PER_FAULT = 3
_NON_LATIN_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{4}")
_NOT_IN_CP1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")
_END_OF_FILE_PADDING = b"\0\x1a"
_JSON = re.compile(rb"\s*(\{\s*[\"}]|\[\s*[{\[\]])")
_MARKUP = re.compile(rb"\s*<[!?a-zA-Z]")


@dataclass(eq=False)
class Text:
    """A file's content in UTF-8, with "\\n" for its line ends. `source` is what messages call the file."""

    source: str
    data: bytes

    @cached_property
    def head_lines(self) -> list[str]:
        """The first lines, from which the format and the layout are recognised."""
        return self.first_lines(HEAD_LINES)

    def first_lines(self, count: int) -> list[str]:
        """Fewer, if they are very long."""
        size_bytes = _HEAD_BYTES * math.ceil(count / HEAD_LINES)
        lines = self.data[:size_bytes].decode(errors="ignore").split("\n", count)
        if len(self.data) > size_bytes:
            lines.pop()  # it was cut
        return lines[:count]

    @cached_property
    def head(self) -> str:
        return "\n".join(self.head_lines)

    @property
    def is_json(self) -> bool:
        return _JSON.match(self.data) is not None

    @property
    def is_markup(self) -> bool:
        """Whether it is HTML or XML."""
        return _MARKUP.match(self.data) is not None

    def stream(self) -> io.StringIO:
        return io.StringIO(self.data.decode())


def decode(source: str, content: bytes, encoding: str | None = None) -> Text:
    """`encoding` is the user's, if they gave one."""
    if not encoding:
        content = _replace_stray_bytes(source, content)
        encoding = _detect_encoding(source, content)
    data = _to_utf8(source, content, encoding)
    if encoding != "ascii":
        data = data.replace(codecs.BOM_UTF8, b"")  # files that were joined have several
    data = data.rstrip(_END_OF_FILE_PADDING)
    if b"\0" in data:
        raise SunvaneError(f"{source} is not text, a workbook, NetCDF or Parquet. Save it as 'CSV UTF-8'.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data or data.isspace():
        raise SunvaneError(f"{source} is empty. It needs a header row and records.")
    return Text(source, data)


def _to_utf8(source: str, content: bytes, encoding: str) -> bytes:
    if encoding == "ascii" and content.isascii():
        return content  # which spares a large file two copies
    try:
        return content.decode(encoding).encode()
    except LookupError:
        raise SunvaneError(
            f"Unknown {reader_option('encoding')} {encoding!r}. Give one such as utf-8, cp1250 or cp1251."
        ) from None
    except UnicodeError:
        raise SunvaneError(
            f"{source} is not {encoding} text. Name its encoding, as in {reader_option('encoding', 'cp1250')}."
        ) from None


def _replace_stray_bytes(source: str, content: bytes) -> bytes:
    """UTF-8 with a fault or two stays UTF-8. The faults become a mark that no number can hold."""
    if content.isascii() or b"\0" in content:
        return content
    text = content.decode(errors="replace")
    fault_count = text.count("\ufffd")
    non_ascii_count = len(text) - len(text.encode("ascii", "ignore"))
    sound_count = non_ascii_count - fault_count
    if fault_count == 0 or sound_count <= _SOUND_CHARACTERS_PER_FAULT * fault_count:
        return content
    warn(f"{source} has {fault_count} byte(s) that are not UTF-8, like the rest. They were read as \ufffd.")
    return text.encode()


def _detect_encoding(source: str, content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16, every second byte of Latin text is zero.
    if _is_mostly_zeros(content[1:_UTF16_SAMPLE_BYTES:2]):
        return "utf-16-le"
    if _is_mostly_zeros(content[0:_UTF16_SAMPLE_BYTES:2]):
        return "utf-16-be"
    if content.isascii():
        return "ascii"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        encoding = _guess_code_page(content[:_HEAD_BYTES])
        if b"\0" not in content:  # a binary file is about to be refused
            warn(
                f"{source} is not UTF-8, and was read as {encoding}. If names look wrong, set "
                f"{reader_option('encoding')}."
            )
        return encoding
    return "utf-8"


def _is_mostly_zeros(content: bytes) -> bool:
    return content.count(0) > _MIN_UTF16_ZERO_SHARE * len(content)


def _guess_code_page(content: bytes) -> str:
    """Digits are the same in all of them, so a wrong guess can garble a name but not a value."""
    if _NON_LATIN_WORD.search(content):
        from charset_normalizer import from_bytes

        lines = [line for line in content.splitlines()[:HEAD_LINES] if not line.isascii()]
        best_guess = from_bytes(b"\n".join(lines), cp_isolation=_NON_LATIN_CODE_PAGES).best()
        if best_guess:
            return best_guess.encoding
    return "latin-1" if _NOT_IN_CP1252.search(content) else "cp1252"
