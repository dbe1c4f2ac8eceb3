"""Text in any encoding, as UTF-8 with plain line ends."""

import codecs
import io
import re
from dataclasses import dataclass
from functools import cached_property

from sunvane._errors import SunvaneError, warn

_HEAD_BYTES, _HEAD_LINES = 1 << 19, 400
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


@dataclass(eq=False)
class Text:
    source: str
    data: bytes

    @cached_property
    def head_lines(self) -> list[str]:
        lines = self.data[:_HEAD_BYTES].decode(errors="ignore").split("\n")
        return lines[: min(_HEAD_LINES, len(lines) - (len(self.data) > _HEAD_BYTES))]

    @cached_property
    def head(self) -> str:
        return "\n".join(self.head_lines)

    def stream(self) -> io.StringIO:
        return io.StringIO(self.data.decode())


def decode(source: str, raw: bytes, encoding: str | None) -> Text:
    if encoding is None and not raw.isascii():
        raw = _without_stray_bytes(source, raw)
    encoding = encoding or _encoding(source, raw)
    try:
        data = raw if encoding == "ascii" and raw.isascii() else raw.decode(encoding).encode()
    except LookupError:
        raise SunvaneError(f"Unknown data.encoding {encoding!r}. Give one such as utf-8, cp1250 or cp1251.") from None
    except UnicodeError:
        raise SunvaneError(f"{source} is not {encoding} text. Name its encoding, as in data.encoding=cp1250.") from None
    data = data.replace(codecs.BOM_UTF8, b"").rstrip(b"\0\x1a")
    if b"\0" in data:
        raise SunvaneError(f"{source} is not text, xlsx or Parquet. Save it as 'CSV UTF-8'.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data or data.isspace():
        raise SunvaneError(f"{source} is empty. It needs a header row and records.")
    if re.match(rb"\s*(\{\s*\"|\[\s*[{\[]|<[!?a-zA-Z])", data):
        raise SunvaneError(f"{source} is JSON, XML or a web page, not a table. Download or save it as CSV.")
    return Text(source, data)


def _without_stray_bytes(source: str, raw: bytes) -> bytes:
    """UTF-8 with a fault or two stays UTF-8. The faults become a mark that no number can hold."""
    text = raw.decode(errors="replace")
    faults = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - faults
    if b"\0" in raw or not 0 < 3 * faults < sound:
        return raw
    warn(f"{source} has {faults} byte(s) that are not UTF-8, like the rest. They were read as \ufffd.")
    return text.encode()


def _encoding(source: str, raw: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None):
        return marked
    for name, high_bytes in (("utf-16-le", raw[1:400:2]), ("utf-16-be", raw[:400:2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return name
    if raw.isascii():
        return "ascii"
    try:
        raw.decode()
    except UnicodeDecodeError:
        name = _code_page(raw[:_HEAD_BYTES])
        if b"\0" not in raw:
            warn(f"{source} is not UTF-8, and was read as {name}. If names look wrong, set data.encoding.")
        return name
    return "utf-8"


def _code_page(raw: bytes) -> str:
    """Digits are the same in all of them, so a wrong choice can garble a name but not a value."""
    if re.search(rb"[\x80-\xff]{4}", raw):  # whole words outside ASCII: not a Latin script
        from charset_normalizer import from_bytes

        lines = [line for line in raw.splitlines()[:_HEAD_LINES] if not line.isascii()]
        if best := from_bytes(b"\n".join(lines), cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", raw) else "cp1252"
