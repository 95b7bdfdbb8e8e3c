"""The ways in which people spell units, in a header or in running text."""

import re
import unicodedata

KINDS = {
    "length": {
        "bohr": r"bohrs?|bohrradi(?:us|i)|a[0b]|au",
        "nm": "nm|nanomet(?:er|re)s?",
        "angstrom": "a|ang|angstroe?ms?",
    },
    "energy": {
        "hartree": "hartrees?|ha|eh|au",
        "Ry": "ry|ryd|rydbergs?",
        "kHz": "khz|kilohertz",
        "MHz": "mhz|megahertz",
        "GHz": "ghz|gigahertz",
        "THz": "thz|terahertz",
        "cm-1": r"cm\(?-?1\)?|1/cm|invcm|percm|wavenumbers?",
        "meV": "mev",
        "eV": "ev|electronvolts?",
    },
    "angle": {
        "radians": "rad|radians?",
        "degrees": "deg|degrees?|°",
        "pi": r"(?:pi|π)(?:rad|radians?)?",
    },
}
"""For each kind of quantity, its units and their spellings, after `_plain`."""

_FOREIGN = r"hz|[kμµun]ev|[pμµuc]m|mrad|kelvin|[mμµ]k|joules?|k(?:j|cal)/mol|m(?:ha|ry)"
"""Units that are known to be units, so as to be refused rather than overlooked."""

_CLEAR = (
    r"[kmgt]?hz|(?:kilo|mega|giga|tera)hertz|[mkμµu]?ev|hartrees?|cm_?\^?[{(]?[-−]?1[})]?|cm⁻¹|1/cm"
    r"|wavenumbers|bohrs?|[npμµ]m|nanomet(?:er|re)s?|å|[aå]ngstr[oö]e?ms?|m?rad|radians?|deg|°"
    r"|degrees?(?! of)|a\.u\.?|atomic units"
)
"""Spellings that are no ordinary word or symbol."""

_OBSCURE = (
    r"ha|e_?h|ryd?|rydbergs?(?![ -]+(?!and|units)[a-z])"
    r"|au|a_?0|a₀|ang|(?:\\?pi|π)(?!\s*[*/])|(?-i:A(?=[])]))"
)
"""Spellings that count only after a bracket, a slash, "in" or the like."""

_WORD = r"(?<![^\W\d_]){}(?![^\W_])"
_MENTION = re.compile(
    _WORD.format(f"(?P<clear>{_CLEAR})")
    + r"|(?:[(\[{/]\s*|\b(?:in|units?\s*[:=]|(?:units?|multiples) of)[\s$]+|_)"
    + _WORD.format(f"(?P<obscure>{_OBSCURE})"),
    re.IGNORECASE,
)
_AFTER_A_NUMBER = re.compile(
    r"(?:^|[\s=(,~≈:])[-+−]?[\d.]*\d\.?(?:e[-+]?\d+|\(\d+\))?\s*$", re.IGNORECASE
)
_CAMEL = re.compile(
    r"(?:[kKMGT]Hz|[kmgt]hz|[KMGT]HZ)(?![a-z])|(?<=[a-z])(?:[mMk]eV|(?<![mk])eV|EV|(?:[KMGT]hz|Hz|Me[vV]|Ev|Ry"
    r"|Hartree|Bohr|Nm|Angstrom|Deg|Degrees|Rad|Radians|Pi|AU|Au))(?![a-z])|(?<=^[RE])(?:nm|Nm|Bohr|m?eV|Ry|Hartree)$"
)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold().replace("−", "-")
    bare = re.sub(
        r"^(?:in[\s_]+)?(?:(?:units?|multiples)[\s_]+of)?|\\(?:text|mathrm|rm)?|[×*]",
        "",
        letters.strip(),
    )
    return re.sub(r"[\s._^{}$\u0300-\u036f]", "", bare).replace("atomicunits", "au")


def unit_named(text: str | None, kind: str) -> str | None:
    """The unit of "length", "energy" or "angle" that `text` spells, if any."""
    if text is None or text.strip() == "mHz":
        return None
    return next((name for name, x in KINDS[kind].items() if re.fullmatch(x, _plain(text))), None)


def is_atomic(text: str) -> bool:
    """Whether a spelling says "atomic units", which may be those of any quantity."""
    return _plain(text) == "au"


def is_unit(word: str) -> bool:
    """Whether a word is a common unit of energy, length or angle."""
    if word in ("a", "A") or (_plain(word) in ("a", "ab") and word.isascii()):
        return False
    known = any(unit_named(word, kind) for kind in KINDS)
    return known or word == "mHz" or re.fullmatch(_FOREIGN, word, re.IGNORECASE) is not None


def mentions(text: str) -> list[tuple[str, str]]:
    """Each unit that a text states, after the words that lead up to it.

    One that follows a number, as in "a field of 3 MHz", belongs to that number and is left out.
    """
    text, found, start = unicodedata.normalize("NFC", text[:2000]), [], 0
    for match in _MENTION.finditer(text):
        group = str(match.lastgroup)
        before, start = text[start : match.start(group)], match.end()
        if not _AFTER_A_NUMBER.search(before):
            inverse = re.search(r"\b(?:1\s*/|inverse|per)\s*$", before) or re.match(
                r"\^?[{(]?[-−]1|⁻¹", text[start:]
            )
            found.append((before, "1/" * bool(inverse) + match[group]))
    return found


def embedded_unit(header: str) -> tuple[str, str] | None:
    """The rest of a header and a unit within it, as in "EnergyGHz", "E.GHz." or "GHz shift"."""
    match = _MENTION.search(header)
    span = match.span(str(match.lastgroup)) if match else None
    if span is None and (match := _CAMEL.search(header)):
        span = match.span()
    if span is None:
        return None
    before, unit, after = header[: span[0]], header[span[0] : span[1]], header[span[1] :]
    # A factor or a power belongs to the unit, which is then not one that is known.
    if factor := re.search(r"(?:10\^?-?\d+|1e-?\d+|2\s*(?:π|pi)|\b1/)[\s*×]*$", before):
        before, unit = before[: factor.start()], factor[0] + unit
    if power := re.match(r"\^?[-−]\d|\^\d|⁻¹|³", after):
        unit, after = unit + power[0], after[power.end() :]
    parts = (re.sub(r"(?:(?<=[a-z])In|[\W_]in)?[\W_]*$", "", before), after.strip(" _.-)]}"))
    return " ".join(filter(None, parts)), unit
