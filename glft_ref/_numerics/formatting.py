"""The text of a number that is known only to lie between two fractions.

Rounding is monotone, so a text on which both ends agree is the true number, correctly rounded.
"""

import locale
import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from .balls import log2

_SPECIFICATION = re.compile(
    r"""
    (?: (?P<fill>.)? (?P<align>[<>=^]) )? (?P<sign>[-+ ]?) (?P<z>z?) (?P<alternate>\#?)
    (?P<zeros>0?) (?P<width>\d*) (?P<grouping>[,_]?) (?: \. (?P<precision>\d+) )?
    (?P<style>[eEfFgGn%]?)
    """,
    re.VERBOSE | re.DOTALL,
)


@lru_cache(maxsize=128)
def _context(digits: int, rounding: str) -> Context:
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)


def rounded(x: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """`x` rounded to `digits` significant digits, trailing zeros included."""
    context = _context(digits, rounding)
    result = context.divide(x.numerator, x.denominator)
    if not result:
        return result
    return context.quantize(result, Decimal((0, (1,), result.adjusted() - digits + 1)))


def rounded_alike(lower: Fraction, upper: Fraction, digits: int) -> Decimal | None:
    """What both ends of an interval round to, if that is the same."""
    result = rounded(lower, digits)
    other = _context(digits, ROUND_HALF_EVEN).divide(upper.numerator, upper.denominator)
    return result if result == other else None


def spelled(x: Decimal) -> str:
    """Positional notation for moderate sizes, scientific otherwise; no digit is added."""
    if -4 <= x.adjusted() < len(x.as_tuple().digits):
        return f"{x:f}"
    return f"{x:e}"


def bound(lower: Fraction, upper: Fraction) -> str:
    """A text such as `0e-50`: the magnitude is below half a unit in that place."""
    size = rounded(2 * max(abs(lower), abs(upper)), 1, ROUND_UP)
    return f"0e{size.adjusted() + 1:+d}"


def formatted(lower: Fraction, upper: Fraction, plain: str, specification: str) -> str:
    """The number under a float's format specification, with proved digits only.

    `plain` is its text where the specification has neither a type nor a precision.
    """
    if specification.endswith("s") and not re.search(r"\.\d+s$", specification):
        return format(plain, specification)  # Padding alone; a precision would cut the text.
    fields = _SPECIFICATION.fullmatch(specification)
    if fields is None or (fields["grouping"] and fields["style"] == "n"):
        raise ValueError(f"format: {specification!r} does not fit a number; write it like '12.6g'")
    style, alternate = fields["style"].lower(), bool(fields["alternate"])
    if not style and fields["precision"] is None:
        return _laid_out(plain, fields)
    if style == "%":
        lower, upper = 100 * lower, 100 * upper
    style, precision = {"%": "f", "n": "g"}.get(style, style), int(fields["precision"] or 6)
    text = _proved(lower, upper, style, precision, alternate)
    if text is None and style == "f":  # Not even the units are proved.
        text = _proved(lower, upper, "e", max(log2(abs(upper)), 0), alternate)
    if text is None:
        return _laid_out(bound(lower, upper), fields)
    negative = upper < 0 and not (fields["z"] and not text.strip("0."))
    return _laid_out("-" * negative + text, fields)


def _proved(
    lower: Fraction, upper: Fraction, style: str, precision: int, alternate: bool
) -> str | None:
    """The magnitude at `precision` if that is proved, or else at the nearest one that is.

    One digit more settles an enclosure that lies across a tie; otherwise digits are dropped.
    """
    precision = precision if style in ("e", "f") else max(precision, 1)
    most = precision
    if lower != upper:  # A decimal digit takes more than three bits of the enclosure.
        bits = max(log2(max(abs(lower), abs(upper))), 0) - log2(upper - lower)
        most = max(bits // 3 + 3, 0)
    for p in (precision, precision + 1, *range(min(precision - 1, most), -1, -1)):
        text = _magnitude(lower, style, p, alternate)
        same_sign = lower > 0 or upper < 0 or not Decimal(text)
        if same_sign and text == _magnitude(upper, style, p, alternate):
            return text
    return None


def _magnitude(x: Fraction, style: str, precision: int, alternate: bool) -> str:
    """|x| in a float's style "e", "f", "g" or "", rounded exactly."""
    if style == "f":
        digits = str(Decimal(round(abs(x) * 10**precision))).zfill(precision + 1)
        point = len(digits) - precision
        return digits[:point] + "." * bool(precision) + digits[point:]
    count = precision + 1 if style == "e" else max(precision, 1)
    number = rounded(abs(x), count)
    digits, exponent = "".join(map(str, number.as_tuple().digits)).zfill(count), number.adjusted()
    # Without a type, a float keeps one of its digits for after the point.
    positional = style != "e" and -4 <= exponent < count - (not style)
    if positional:
        digits, point, suffix = "0" * -exponent + digits, max(exponent, 0) + 1, ""
    else:
        point, suffix = 1, f"e{exponent:+03d}"
    decimals = digits[point:]
    if style != "e" and not alternate:
        decimals = decimals.rstrip("0") or "0" * (positional and not style)
    return digits[:point] + "." * bool(decimals) + decimals + suffix


def _laid_out(text: str, fields: re.Match[str]) -> str:
    """`text` with the sign, the separators and the padding that a specification asks for."""
    style, width = fields["style"], int(fields["width"] or 0)
    sign = "-" if text.startswith("-") else fields["sign"].strip("-")
    whole, rest = re.findall(r"(\d+)(.*)", text)[0]
    if fields["alternate"] and not rest.startswith("."):
        rest = "." + rest
    if style == "n":
        whole = format(Decimal(whole), "n")
        rest = rest.replace(".", str(locale.localeconv()["decimal_point"]))
    rest = (rest.upper() if style.isupper() else rest) + "%" * (style == "%")
    fill = fields["fill"] or fields["zeros"] or " "
    align = fields["align"] or ("=" if fields["zeros"] else ">")
    if fields["grouping"]:  # Leading zeros are grouped too.
        room = max(width - len(sign + rest), 1) if (fill, align) == ("0", "=") else 1
        whole = format(Decimal(whole), f"0{room},f").replace(",", fields["grouping"])
    if align == "=":
        return sign + (whole + rest).rjust(width - len(sign), fill)
    return format(sign + whole + rest, f"{fill}{align}{width or ''}")
