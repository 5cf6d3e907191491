"""Text in whatever encoding it was saved, as UTF-8."""

import codecs
import io
import itertools
import re

from fpjax.core.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1253", "mac_roman", "cp850", "gbk", "cp949", "cp932")
# A few letters are too little to guess a code page from, but these tables are known to hold certain signs.
_TELLTALE = re.compile(r"[≥≤≧≦] ?\d|(?<!\w)[αβγδε]-|(?:^|[\d (\[_,;\t])(?:° ?[CF]\b|℃)")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def as_utf8(content: bytes, source: str) -> tuple[bytes, str | None]:
    """The text, and the name of its encoding if that was a guess."""
    head = content[:4096]
    wide = next((encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    if wide or head.count(0) > len(head) / 5:
        try:
            return content.decode(wide or _wide_encoding(head)).encode(), None
        except UnicodeDecodeError as error:
            raise InputError(f"{source} is damaged, or is no text ({error.reason}); save it again") from error
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > 2 + len(head) / 50:
        raise InputError(f"{source} is neither text, xlsx nor Parquet; save it as one of these")
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.isascii() or _decodes(content, "utf-8"):
        return content, None
    sample = b"".join(itertools.islice((line for line in io.BytesIO(content) if not line.isascii()), 500))
    if _is_mostly_utf8(sample):
        text = _STRAY_BYTE.sub(_as_western, content.decode(errors="surrogateescape"))
        return text.encode(), "UTF-8 mixed with cp1252"
    encoding = next(page for page in (*_code_pages(sample), "latin-1") if _decodes(content, page))
    return content.decode(encoding).encode(), encoding


def _wide_encoding(head: bytes) -> str:
    """UTF-16 or UTF-32 without a byte-order mark, from where the zero bytes of Latin letters fall."""
    order = "le" if head[1::2].count(0) > head[::2].count(0) else "be"
    return f"utf-{32 if head.count(0) > 0.6 * len(head) else 16}-{order}"


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="surrogateescape")
    return 2 * len(_STRAY_BYTE.findall(text)) <= sum(not character.isascii() for character in text)


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _code_pages(sample: bytes) -> list[str]:
    """The likeliest first. Windows-1252 stands unless whole words, as in Cyrillic, or telltale signs say otherwise."""
    from charset_normalizer import from_bytes

    guesses = from_bytes(sample)
    western = any("cp1252" in guess.could_be_from_charset for guess in guesses)
    guessed = [guess.encoding for guess in guesses if not guess.encoding.startswith("utf")][:1]
    foreign = re.search(rb"[\x80-\xff]{3}", sample) and not western
    pages = [*guessed, *_CODE_PAGES] if foreign else [*_CODE_PAGES, *guessed]
    return sorted(pages, key=lambda page: -len(_TELLTALE.findall(sample.decode(page, "replace"))))
