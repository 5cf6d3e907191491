"""Labels in any script: matplotlib falls back only on fonts that it is told of, so the installed ones are searched."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.text import Text

from fpjax.core.notices import warn

# These have a placeholder for every character.
_PLACEHOLDER_FONTS = ("Last Resort", "LastResort", ".LastResort", "Adobe Blank", "Adobe NotDef")
_CJK = {
    "CJK",
    "HIRAGANA",
    "KATAKANA",
    "KATAKANA-HIRAGANA",
    "HANGUL",
    "BOPOMOFO",
    "IDEOGRAPHIC",
    "FULLWIDTH",
    "HALFWIDTH",
}


def add_fallback_fonts(figure: Figure) -> None:
    """Give each label the fonts that its characters need, and warn once of characters that no font has."""
    wanting = {
        text: absent
        for text in figure.findobj(Text)
        if not text.get_text().isascii() and (absent := _absent_from_own_font(text))
    }
    if not wanting:
        return
    _add_new_system_fonts()
    families = _families_with(set().union(*wanting.values()))
    missing: set[str] = set()
    for text, absent in wanting.items():
        for family, characters in families.items():
            if absent & characters:
                text.set_fontfamily([*text.get_fontfamily(), family])
                # Many scripts have no bold or italic face, or one with fewer characters.
                text.set(fontweight="normal", fontstyle="normal")
                absent -= characters
        missing |= absent
    if missing:
        warn(_advice(missing))


class QuietFigure(Figure):
    """Without matplotlib's warning for each missing character, since `add_fallback_fonts` has given one for all."""

    def draw(self, *arguments: Any, **keywords: Any) -> None:
        with _no_glyph_warnings():
            super().draw(*arguments, **keywords)

    def get_tightbbox(self, *arguments: Any, **keywords: Any) -> Any:
        with _no_glyph_warnings():
            return super().get_tightbbox(*arguments, **keywords)


@contextmanager
def _no_glyph_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support")
        yield


def _absent_from_own_font(text: Text) -> set[str]:
    # Spaces, joiners and the like have no shape of their own.
    visible = {character for character in text.get_text() if unicodedata.category(character) not in ("Cc", "Cf", "Zs")}
    return visible - _drawn_by(font_manager.findfont(text.get_fontproperties()), visible)


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}


def _add_new_system_fonts() -> None:
    """Matplotlib lists the fonts once and for all, so it would miss one that was installed on our advice."""
    for path in sorted(set(font_manager.findSystemFonts()) - {entry.fname for entry in fontManager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):  # such as a font of bitmaps
            fontManager.addfont(path)


def _families_with(characters: set[str]) -> dict[str, set[str]]:
    """The font families that have some of `characters`, and which: those with the most first, then sans serif."""
    names = {
        entry.name
        for entry in fontManager.ttflist
        if not entry.name.startswith(_PLACEHOLDER_FONTS) and _drawn_by(entry.fname, characters)
    }
    found = {name: _drawn_by(font_manager.findfont(FontProperties(family=[name])), characters) for name in names}
    return {name: found[name] for name in sorted(found, key=lambda name: (-len(found[name]), "Sans" not in name, name))}


def _advice(missing: set[str]) -> str:
    scripts = sorted({_script(character) for character in missing if character.isalpha()})
    if not scripts:
        return f"no installed font has {' '.join(sorted(missing))}, so a plot shows boxes there; install one that does"
    fonts = " and ".join(f"Noto Sans {script}" for script in scripts)
    return f"no installed font has a label's {' and '.join(scripts)} letters, so a plot shows boxes; install {fonts}"


def _script(letter: str) -> str:
    """From the letter's Unicode name, such as THAI CHARACTER KO KAI."""
    word = unicodedata.name(letter, "unknown").split()[0]
    return "CJK" if word in _CJK else word.title()
