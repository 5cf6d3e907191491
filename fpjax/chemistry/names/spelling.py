"""What a typed name looks like, when two spellings are the same name, and what a printed name says."""

import re
import unicodedata

SMILES_PREFIX = re.compile(r"smiles\s*[:=]\s*", re.IGNORECASE)

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "ɣ": "gamma", "δ": "delta", "ε": "epsilon", "ω": "omega"}
_LETTERS = str.maketrans(_GREEK | {"ä": "ae", "ö": "oe", "ü": "ue"})
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff®™]")
_PUNCTUATION = re.compile(r"[\s\-_,.;|'\"`’′()\[\]{}\u0300-\u036f]+")
_POSITION = re.compile(
    r"\b(\d+[erszh]?|[nompderszl]|ortho|meta|para|cis|trans|alpha|beta|gamma|delta|epsilon)\b(?=[-,')])"
)

_FORMULA = re.compile(r"(?:(?:Cl|Br|Si|Na|[CHDNOSPFIBK])(?:[2-9]|[1-9]\d+)?|\(|\)[2-9]?|[-=])+")
_SMILES = re.compile(r"(?:Cl|Br|[BCNOPSFIcnos]|\[[\w@+\-]+\]|[-=#()/\\.%\d])+")

# A remark on regulation, toxicity or a property starts with a topic, and runs on through figures and these words.
_TOPIC = r"""sara|cercla|rcra|tsca|osha|acgih|iarc|ntp|niosh|epa|haps?|voc|prop(?:osition)?\.?\ ?65|tlv|pel|stel|twa|oel
    |l[dc]\ ?50|v\.?p|vap(?:ou?r|\.)?\ ?press(?:ure)?|b\.?p|boiling\ p(?:oin)?t|oral|orl|rat|rabbit
    |suspected|carcinogen"""
_FILLER = r"""i{1,3}|title|sec(?:tion)?|reportable|listed|regulated|exempt|carc|group|grp|human|animal|by|and|at
    |ceil(?:ing)?|skin|dermal|mm|hg|mmhg|torr|[kh]?pa|mbar|psia?|deg|[abcfgm]|ppm|mg|gm|kg|ml|cu|cum|hrs?|n/[ak]"""
# A lookahead and its backreference stop backtracking, as a possessive repeat would: those crash `re` in Python 3.11.
_REMARK = re.compile(
    rf"""(?<![\w-]) (?:(?:{_TOPIC})(?![a-z])|[lu][ef]l\W{{0,3}}[\d.]+\ ?%?)
    (?=(?P<run>(?:
        [lu][ef]l\W{{0,3}}[\d.]+\ ?%? | [\d\s:=<>@.,/&°#~-] | (?<![a-z])(?:{_TOPIC}|{_FILLER})(?![a-z]) | ;(?=[^()]*\))
    )*))(?P=run)
    (?=[;()\[\]]|$)""",
    re.IGNORECASE | re.VERBOSE,
)
_FOOTNOTE = re.compile(r"\*[\d/ -]+\*|[*†‡]+|\((?:solvent|inci|skin|active(?: ingredient)?)\)", re.IGNORECASE)
_EMPTY_BRACKETS = re.compile(r"[(\[][\s;,.]*[)\]]")
# Words that add a second substance to the name beside them, and words that make another substance of it.
_ADMIXTURE = re.compile(
    r"""\d\ ?(?:wt|vol)?\.?\ ?%|\bw/|\b(?:proof|aq|aqueous|diluted?|solutions?|soln|denat\w*|in|with|contain\w*
    |mixture(?!\ of\ isomers)|blend|emulsion|dispersion)\b""",
    re.IGNORECASE | re.VERBOSE,
)
_ALTERATION = re.compile(
    r"""poly|oligo|(?:di|tri)mer|\b(?:resins?|salts?|esters|adducts?|reaction|deriv\w*|compounds?|co?mpds?|complex
    |modified|blocked|biuret|(?!saturated|unsaturated)\w{4,}ated)\b""",
    re.IGNORECASE | re.VERBOSE,
)
_SOURCE_OF_CUT = re.compile(r" ?\((?:petroleum|coal(?: tar)?)\)", re.IGNORECASE)
_SUBSTITUENT_END = r"(?:-|yl\)?|oxy\)?|(?:chlor|brom|fluor|iod|nitr|amin|hydr|ox|cyan)o)"
_INDEX_NAME = re.compile(
    rf"""(?P<parent>[^;]*?[a-z]{{3}}) (?:,\ ?(?P<substituents>(?:(?!,\ )[^;])*?{_SUBSTITUENT_END}))?
    (?:,\ ?(?:(?P<alkyl>(?:(?!,\ )[^;])+)\ ester|(?:\d(?:,\d)*-)?(?P<derivative>\w+ate|oxime|peroxide|anhydride)))?""",
    re.IGNORECASE | re.VERBOSE,
)
_CATALOG_COMMA = re.compile(r"(?<=[a-z)]{2}), ?(?=[\w(])", re.IGNORECASE)
_OR = re.compile(r"(?<=[a-z]{3})(?: ?/ ?| or | a\.?k\.?a\.? )(?=\w)", re.IGNORECASE)


def tidy(name: str) -> str:
    """`name` with plain spaces, hyphens, digits and letters in place of their typographic twins."""
    return " ".join(_DASHES.sub("-", unicodedata.normalize("NFKC", _INVISIBLE.sub("", name))).split())


def normalize(name: str) -> str:
    """A key that ignores case, accents, spacing and punctuation. SMILES, in which those matter, are kept whole."""
    text = tidy(name)
    if smiles := smiles_in(text):
        return f"smiles:{smiles}"
    letters = unicodedata.normalize("NFD", text.casefold().translate(_LETTERS))
    return _PUNCTUATION.sub(_between_digits, letters)


def stem(name: str) -> str:
    """The key of `name` without the positions that tell isomers apart: o-xylene and p-xylene share one."""
    return normalize(_POSITION.sub("", tidy(name).casefold().translate(_LETTERS)))


def is_formula(text: str) -> bool:
    """True for C2H6O or CH3(CH2)3OH. Capitals alone, as in NOP, are an abbreviation."""
    return bool(_FORMULA.fullmatch(text) and re.search(r"[A-Za-z)]\d|CH", text))


def is_polymer_name(text: str) -> bool:
    """Whether a word in `text` speaks of a polymer, an oligomer or a resin."""
    return bool(re.search(r"(?i)\bpoly|polymer|oligomer|\bresins?\b", text))


def smiles_in(text: str) -> str | None:
    """The SMILES that `text` states: after `smiles:`, or bare where it can be nothing else."""
    if prefix := SMILES_PREFIX.match(text):
        return text[prefix.end() :]
    if not _SMILES.fullmatch(text) or is_formula(text) or text[0] in "(.-=#%/\\" or text[0].isdigit():
        return None
    skeleton = re.sub(r"\[.*?\]", "X", text)
    rings = re.findall(r"%\d\d|\d", skeleton)
    if any(rings.count(ring) % 2 for ring in rings) or skeleton.count("(") != skeleton.count(")"):
        return None
    if re.search("[cnos]", skeleton) and not rings:
        return None
    # Short runs of capitals (CO, PC, CONC) are more often abbreviations than molecules.
    return text if re.search(r"CC|[Cc][\d(=#\[]|[)=#\]][Cc]", text) else None


def candidate_spellings(text: str) -> list[str]:
    """What a name as printed on a data sheet may be filed under, best first.

    First comes the whole name without its remarks, then that in natural order, then each synonym that it lists. No
    candidate sheds a word that alters the substance, such as `polymer`, `sodium salt` or `70%`.
    Only the library can tell a synonym from a second compound, so to look up a cut or a solid, call
    `names.safe_spellings`, which adds that check.
    """
    whole = without_remarks(text)
    found = (spelling for name in (whole, *synonyms_in(whole)) for spelling in (name, in_natural_order(name)))
    return list(dict.fromkeys(filter(None, found)))


def without_remarks(text: str) -> str:
    """`text` without footnote marks and remarks on regulation or properties: `(SARA III)`, `VP: 22 @ 20C`."""
    text, before = _FOOTNOTE.sub(" ", tidy(text)), None
    text += ")" * (text.count("(") - text.count(")"))  # a narrow column cuts a bracket short
    while text != before:
        before = text
        # A bracket within a remark, as in LD50(ORAL,RAT):5 G/KG, must go before the remark can be seen whole.
        text = _EMPTY_BRACKETS.sub(" ", re.sub(r"(?<=[(\[])[^()\[\]]+", lambda m: _without_remark(m[0]), text))
    return " ".join(_without_remark(text).split()).strip(" ;,.:").replace(" ,", ",")


def synonyms_in(text: str) -> list[str]:
    """The names that `text` lists with brackets, semicolons, commas or slashes. Empty if it must be read as one."""
    names = [name for part in _bracketed_parts(_SOURCE_OF_CUT.sub("", text)) for name in _listed(part)]
    altered = {bool(_ALTERATION.search(name)) for name in names}
    return names if len(names) > 1 and len(altered) == 1 and not _ADMIXTURE.search(text) else []


def in_natural_order(name: str) -> str | None:
    """`ethanol, 2-butoxy-` as `2-butoxy-ethanol`, `acetic acid, butyl ester` as `butyl acetate`. None if it is so."""
    name = _SOURCE_OF_CUT.sub("", name)
    if index := _index_name(name):
        compound = (index["substituents"] or "") + index["parent"]
        if index["alkyl"]:
            anion = re.sub(r"(?i)(?<=phosph)oric acid$|(?<=sulf)uric acid$|ic acid$", "ate", compound)
            return f"{index['alkyl']} {anion}" if anion != compound else None
        return f"{compound} {index['derivative'] or ''}".strip()
    parts = _CATALOG_COMMA.split(name)
    return f"{parts[1]} {parts[0]}" if len(parts) == 2 and not re.search(r"[;(]", name) else None


def is_index_name(name: str) -> bool:
    """Whether `name` has the inverted order of Chemical Abstracts, as in `ethanol, 2-butoxy-`."""
    return _index_name(name) is not None


def _without_remark(text: str) -> str:
    return _REMARK.sub("", text)


def _index_name(name: str) -> re.Match[str] | None:
    """Chemical Abstracts puts the parent first, then its substituents, then the ester or other derivative."""
    index = _INDEX_NAME.fullmatch(name)
    return index if index and index["parent"] != name and ", " not in index["parent"] else None


def _bracketed_parts(text: str) -> list[str]:
    """Split at semicolons, and at brackets that end a name. Those within one, as in bis(2-ethylhexyl) ether, stay."""
    depth = opened = 0
    for at, letter in enumerate(text):
        if letter in "([":
            opened, depth = opened if depth else at, depth + 1
        elif letter in ")]" and depth:
            depth -= 1
            if not depth and not text[:opened].endswith("-") and re.match(r" ?(?:[;(\[]|[.,] |$)", text[at + 1 :]):
                pieces = (text[:opened], text[opened + 1 : at], text[at + 1 :])
                return [part for piece in pieces for part in _bracketed_parts(piece)]
        elif letter == ";" and not depth:
            return [*_bracketed_parts(text[:at]), *_bracketed_parts(text[at + 1 :])]
    return [name] if (name := text.strip(" ,.")) else []


def _listed(part: str) -> list[str]:
    """Split at commas and slashes, unless a piece is no name by itself: `benzene, ethyl-` is not benzene."""
    pieces = [name for piece in _CATALOG_COMMA.split(part) for name in _OR.split(piece)]
    fragment = rf"(?i).*(?:-, .*|{_SUBSTITUENT_END}|\bester|\bisomers?)|\w+ate|oxime|peroxide|anhydride|\W*\w{{1,2}}\W*"
    return [part] if any(re.fullmatch(fragment, piece) for piece in pieces) else pieces


def _between_digits(gap: re.Match[str]) -> str:
    """Punctuation counts only where it parts two digits: 1,2 is not 12."""
    before, after = gap.string[gap.start() - 1 : gap.start()], gap.string[gap.end() : gap.end() + 1]
    return "," if before.isdigit() and after.isdigit() else ""
