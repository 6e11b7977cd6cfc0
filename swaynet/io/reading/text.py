"""From a file as people save it to clean text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import unicodedata
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swaynet._errors import InputError, quote

MAX_BYTES = 1_000_000_000
_CHUNK = 1 << 24

_COMPRESSED: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NAME_IT = ", or name its code page with encoding (--encoding), such as cp1251"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")


@dataclass(frozen=True)
class Upload:
    """A file that is already in memory."""

    name: str
    content: bytes

    def __str__(self) -> str:
        return self.name


Source = Path | Upload


def too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name} unpacks to more than {limit / 1e6:,.0f} MB, which is the limit.")


def read_bytes(path: Source, limit: int = MAX_BYTES) -> bytes:
    """The file's content, unpacked if it is compressed."""
    refusal = InputError(f"{path} holds more than {limit / 1e6:,.0f} MB, which is the limit.")
    chunks, size = [], 0
    try:
        if isinstance(path, Path) and path.stat().st_size > limit:
            raise refusal
        raw: Any = io.BytesIO(path.content) if isinstance(path, Upload) else io.FileIO(path)
        with io.BufferedReader(raw) as file:
            start = file.peek(8)
            unpack = next((f for magic, f in _COMPRESSED.items() if start.startswith(magic)), None)
            stream = unpack(file) if unpack else file
            while chunk := stream.read(min(_CHUNK, limit + 1)):
                chunks.append(chunk)
                if (size := size + len(chunk)) > limit:
                    raise refusal
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile):
        raise InputError(f"{path} is compressed, but cut short or damaged.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    return b"".join(chunks)


def decode(
    content: bytes, name: object, encoding: str | None = None, alternative: str = _NAME_IT
) -> tuple[str, str | None]:
    """Text with plain line ends, and a note if the encoding had to be assumed."""
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    declared = _DECLARED.match(content[:200])
    codec = marked or encoding or _unmarked_utf16(content[:4000])
    codec, note = codec or (declared and declared[1].decode()) or None, None
    try:
        text = content.decode(codec or "utf-8")
    except LookupError:
        raise InputError(f"{name}: there is no text encoding {quote(codec)}.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        western = None if codec else _as_western(content)
        if western is None:
            raise InputError(
                f"{name}, line {line}: this is not {codec or 'UTF-8'} text. Save the file as "
                f"UTF-8{alternative}."
            ) from None
        text, note = western, "encoding assumed to be Windows-1252 (--encoding changes it)"
    if "\0" in text:
        raise InputError(f"{name} is not a text file.")
    text = composed(text.lstrip("\ufeff").removesuffix("\x1a"))
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text, note


def composed(text: str) -> str:
    """An accent may be stored as one character or as two. This makes it one."""
    return unicodedata.normalize("NFC", text)


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _as_western(content: bytes) -> str | None:
    """The Windows-1252 reading, if it looks like a western language and not like noise."""
    try:
        text = content.decode("cp1252")
    except UnicodeError:
        return None
    # Other scripts come out as runs of accents, and other Latin code pages as stray symbols.
    return (
        None
        if re.search(r"[^\x00-\x7f]{3}|[A-Za-z][\x80-\x9f¡-³µ¶¸-¿‚ƒ„†‡ˆ‰‹˜›]\w|Ã[\x80-¿]", text)
        else text
    )


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    return decode(read_bytes(path, limit), path, alternative="")[0]
