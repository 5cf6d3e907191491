"""Units of amounts, in a header or after a number: `wt%`, `% w/w`, `mole fraction`, `g`."""

import re
import unicodedata
from typing import NamedTuple

from fpjax.chemistry.units import Basis


class Unit(NamedTuple):
    """What an amount measures, and on what scale. The default is that of a bare number."""

    basis: Basis | None = None
    scale: float | None = None  # to a fraction of 1, or if absolute to g, mol or mL; None where only the sum can tell
    absolute: bool = False  # weighed or measured out, so that the amounts need not sum to anything
    mixed: bool = False  # a share of the volume after mixing, as alcoholic strength is


BARE = Unit()
PERCENT = 0.01
GALLON = 3785.411784  # mL, US
OUNCE_G, OUNCE_ML = 28.349523125, GALLON / 128

_SPELLINGS = {
    BARE: "amount amounts concentration conc content quantity qty share proportion composition fraction fractions frac "
    "anteil gehalt konzentration menge",
    Unit(None, PERCENT): "% percent percentage pct prozent",
    Unit(None, 1e-6): "ppm",
    Unit(None, 1.0, True): "parts part ratio phr",
    Unit("mass"): "mass weight wt wgt w w/w ww m/m wt/wt g/g kg/kg gew masse massen massique",
    Unit("mass", 1e-6): "ppmw mg/kg",
    Unit("mass", 1e-3): "g/kg mg/g",
    Unit("mass", 1.0, True): "g gr gm grm gms gram grams gramm gramme grammes pbw",
    Unit("mass", 1e-3, True): "mg milligram milligrams",
    Unit("mass", 1e3, True): "kg kgs kgm kilo kilos kilogram kilograms kilogramm",
    Unit("mass", 1e6, True): "tonne tonnes",
    Unit("mass", 453.59237, True): "lb lbs pound pounds",
    Unit("mass", OUNCE_G, True): "ozwt",
    Unit(None, OUNCE_ML, True): "oz ounce ounces",  # fluid ones, unless the basis is mass
    Unit("mole"): "mole molar molaire x n/n mol/mol",
    Unit("mole", 1.0, True): "mol moles",
    Unit("mole", 1e-3, True): "mmol",
    Unit("mole", 1e3, True): "kmol",
    Unit("volume"): "volume vol volumen volumique v v/v vv vol/vol",
    Unit("volume", 1e-6): "ppmv",
    Unit("volume", 1.0, True): "ml mlt cm3 cc milliliter milliliters millilitre millilitres",
    Unit("volume", 1e-3, True): "μl ul",
    Unit("volume", 1e3, True): "l ltr ltrs liter liters litre litres",
    Unit("volume", 10.0, True): "cl",
    Unit("volume", 100.0, True): "dl",
    Unit("volume", 0.05, True): "drop drops",
    Unit("volume", GALLON, True): "gal gals gallon gallons",
    Unit("volume", 4546.09, True): "impgal",
    Unit("volume", GALLON / 4, True): "qt qts quart quarts",
    Unit("volume", GALLON / 8, True): "pint pints",
    Unit("volume", GALLON / 16, True): "cup cups",
    Unit("volume", OUNCE_ML, True): "floz",
    Unit("volume", OUNCE_ML / 2, True): "tbsp tbs tablespoon tablespoons",
    Unit("volume", OUNCE_ML / 6, True): "tsp teaspoon teaspoons",
    Unit("volume", PERCENT, mixed=True): "abv",
    Unit("volume", PERCENT / 2, mixed=True): "proof",
}
_IN_OTHER_LANGUAGES = {
    "mg": "мг 毫克 ミリグラム 밀리그램 milligramm milligramme milligrammes miligramo miligramos milligrammi miligram",
    "g": "г гр грамм грамма граммов грам 克 公克 グラム 그램 gramo gramos grama gramas grammo grammi gramy gramów",
    "kg": "кг килограмм килограмма килограммов кілограм 千克 公斤 キログラム キロ 킬로그램 kilogramme kilogrammes "
    "kilogramo kilogramos quilo quilos quilograma quilogramas chilogrammo chilogrammi kilogramy kilogramów",
    "tonne": "т тонна тонны тонн 吨 公吨 公噸 トン 톤 tonnen tonelada toneladas tonnellata tonnellate",
    "lb": "磅 ポンド 파운드",
    "ul": "мкл 微升 マイクロリットル microliter microliters microlitre microlitres mikroliter",
    "ml": "мл миллилитр миллилитра миллилитров 毫升 ミリリットル 밀리리터 mililitro mililitros millilitro millilitri "
    "mililitr ccm",
    "l": "л литр литра литров літр 升 公升 リットル 리터 litro litros litri litr litry litrów",
    "mol": "моль 摩尔 モル 몰",
    "mmol": "ммоль 毫摩尔",
}
_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_WORDS |= {word: _WORDS[symbol] for symbol, words in _IN_OTHER_LANGUAGES.items() for word in words.split()}
_LINKS = {"by", "in", "of", "range"}
_PHRASES = {
    r"(?:us )?(?:fl|fluid) (?:oz|ounces?)": "floz",
    r"(?:imp|imperial|uk) gal(?:lon)?s?": "impgal",
    r"us (?=gal|qt|quart|pint|cup|proof)": "",
    r"alc(?:ohol)? (?:by )?vol(?:ume)?": "abv",
    r"oz wt|wt oz": "ozwt",
}
_PHRASE = re.compile("|".join(rf"\b({phrase})\b" for phrase in _PHRASES))
_GLUED = re.compile(r"(mass|weight|wt|mole|mol|volume|vol)(percent|pct|fraction|frac)")
_STRENGTH = re.compile(r"(?i)[ (>≥]\d[\d.,]*(?:wt|vol)?%(?: ?\(?[wvm]/[wvm])?")  # as in "ethanol 96% v/v (mL)"
_OTHER_UNIT = re.compile(
    r"(?:% ?)?(?:[a-zμ]{1,5}|[€$£¥]) ?/ ?(?:[kmcdμ]?[glm]3?|k?mol|lb|gal|t|v|min|h|s)|[€$£¥]|eur|usd|gbp|chf"
    r"|[mk]?pa(?:\W*(?:s|0\.5|1\W2))?|m?bar|mm ?hg|torr|psi|cp|cst|da|pp[bt]"
    r"|t|to|mt|tons?|m3|hl|bbl|lt|[uμ]g|ea|each|pcs?|pce|pieces?|st|stk|drums?|bags?"
    r"|шт|мкг|м3|斤|两|噸|加仑|ガロン|갤런|个|個|개|pfund|livres?|libras?|gallonen?|gal[oó]n(?:es)?"
)
# A quotient such as w/v or g/mol is one word: it is a known unit as a whole or none at all.
_WORD = re.compile(r"(?i)(?<![^\W_])(?:[wvmn]|wt|vol|m?mol|[kmμ]?g|m?l) ?/ ?[^\W\d_]{1,3}(?![^\W_])|%|[^\W_]+")


def words_of(text: str) -> list[str]:
    """The words of a header or a cell in lower case. `%` and a quotient such as `w/w` are one word each."""
    return [_spelled(match) for match in _WORD.finditer(unicodedata.normalize("NFKC", text))]


def unit_of(text: str) -> Unit | None:
    """The unit that all of `text` spells, or None. No text at all is a bare number's unit."""
    text = unicodedata.normalize("NFKC", text)  # ㎏ is one character
    return None if re.search(r"[^\w\s%/().,*\[\]-]", text) else unit_of_words(words_of(text))


def is_other_unit(text: str) -> bool:
    """Whether `text` is a unit, but none that an amount can be read in: `g/cm³`, `€/kg`, `kPa`, `EA`."""
    return not unit_of(text) and bool(_OTHER_UNIT.fullmatch(unicodedata.normalize("NFKC", text).lower().strip(" .")))


def unit_of_words(words: list[str]) -> Unit | None:
    """The one unit that all of `words` spell together, or None."""
    words = _PHRASE.sub(lambda match: list(_PHRASES.values())[(match.lastindex or 1) - 1], " ".join(words)).split()
    words = [part for word in words if word not in _LINKS for part in _unglued(word)]
    if not all(word in _WORDS for word in words):
        return None
    if len(words) > 1:  # alone, "mol" counts moles; in "mol %" it only names the basis
        counts = not {"%", "fraction", "frac", "percent", "pct", "ppm"} & set(words)
        words = [word if counts or word != "mol" else "mole" for word in words]
    units = [_WORDS[word] for word in words]
    bases = {unit.basis for unit in units if unit.basis}
    scales = {(unit.scale, unit.absolute) for unit in units if unit.scale}
    if len(bases) > 1 or len(scales) > 1:
        return None
    scale, absolute = next(iter(scales), (None, False))
    return Unit(next(iter(bases), None), scale, absolute, any(unit.mixed for unit in units))


def split_unit(header: str) -> tuple[str, Unit]:
    """A header such as "ethanol (wt%)" or "x_ethanol" as a name and a unit."""
    header = unicodedata.normalize("NFKC", header)
    graded = re.fullmatch(r"(.+ [A-Z]) ?[(\[](.+)[)\]]", header)  # the letter of "Isopar G (g)" is no unit
    if graded and (unit := unit_of(graded[2])):
        return graded[1], unit
    header = re.sub(r"^[mn] ?\((.+)\)(?= ?[/(\[])", r"\1", header)  # a quantity's symbol, as in "m(ethanol)/g"
    matches = list(_WORD.finditer(header))
    words = [_spelled(match) for match in matches]
    start, stop = 0, len(words)
    strength = _STRENGTH.search(header)
    in_name = sum(match.end() <= strength.end() for match in matches) if strength else 1
    while stop > in_name and any(unit_of_words(words[at:]) for at in range(max(stop - 2, in_name), stop)):
        stop -= 1
    # A hyphen binds a leading letter to the name, as in "l-menthol".
    while start < stop - 1 and unit_of_words(words[: start + 1] + words[stop:]) and header[matches[start].end()] != "-":
        start += 1
    unit = unit_of_words(words[:start] + words[stop:])
    if unit is None or stop - start == len(words):
        return header, BARE
    name = header[matches[start - 1].end() if start else 0 : matches[stop].start() if stop < len(words) else None]
    name = name.lstrip(" _.,:)]").rstrip(" _,:/-([")
    return (name[1:-1] if start and name[0] + name[-1] in ("()", "[]") else name), unit


def unknown_unit_in(header: str) -> str | None:
    """What a header ends in, if that is no remark on a name but a unit that is not known, as in "toluene (g/L)"."""
    match = re.search(r"[(\[]([^()\[\]]+)[)\]]$", header)
    is_unit = match and re.search(
        r"(?i)(?<![a-z])(?:[mkμµ]?[glw]|m?mol|lbs?|oz|m) ?/ ?[a-z\d]|^[mμµ]?M$|^pp[bt]$", match[1]
    )
    return match[1] if match and is_unit and not unit_of(match[1]) and not re.search(r"\d ?%", match[1]) else None


def _spelled(match: re.Match[str]) -> str:
    return match[0].lower().replace(" ", "")


def _unglued(word: str) -> tuple[str, ...]:
    match = _GLUED.fullmatch(word)
    return match.groups() if match else (word,)
