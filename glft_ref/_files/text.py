"""The one place where users' files are opened and decoded, and their numbers respelled."""

import codecs
import os
import re

from .._errors import InputError
from .guard import claim

FilePath = str | os.PathLike[str]

SIZE_LIMIT = 20_000_000
"""The largest file that is read, in bytes."""

UNDECODED = "\ufffd"
"""What stands for a byte of a legacy code page that the user has not named."""

ENCODING_HINT = (
    "the file is not UTF-8; name its code page with --encoding (cp1252 on Western Windows)"
)

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BINARY_FORMATS = (
    (b"PK\x03\x04", "a zip archive or a spreadsheet; save the data as text (CSV)"),
    (b"\xd0\xcf\x11\xe0", "an Excel or Word file; save the data as text (CSV)"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"\x89HDF", "an HDF5 file; export the data as text"),
    (b"\x93NUMPY", "a NumPy array, not text"),
    (b"%PDF-", "a PDF document, not text"),
    (b"MATLAB 7.3 MAT", "a MATLAB 7.3 (HDF5) file; save it again with -v7"),
    (b"MATLAB 5.0 MAT", "a MATLAB file, not text"),
    (b"Octave-1-", "an Octave binary file; save it again with -v7"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x89PNG", "a PNG image; export the data as text"),
    (b"PAR1\x15", "a Parquet file; export the data as text"),
    (b"ARROW1", "an Arrow (Feather) file; export the data as text"),
    (b"SIMPLE  =", "a FITS file; export the data as text"),
    (b"SQLite format", "an SQLite database; export the data as text"),
    ((b"CDF\x01", b"CDF\x02"), "a netCDF file; export the data as text"),
    ((b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"), "a Python pickle; use numpy.save"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-"))
_NUMBER = re.compile(
    r"""
    (?P<sign>[+-]?) (?=\.?\d) (?P<whole>\d*+) (?P<point>\.?) (?P<fraction>(?<=\.)\d*)?
    (?: ` (?:`-?)? (?:\d+\.?\d*|\.\d+)? )?
    (?: (?:[EeDdQq] | \*\^ | \ ?[*×]\ ?10\^) (?P<exponent>[+-]?\d+) | (?P<bare>[+-][1-9]\d\d) )?
    """,
    re.VERBOSE | re.ASCII,
)
_EXPONENT_DIGITS = 4


def read_bytes(path: FilePath) -> bytes:
    """The content of a file or pipe of at most `SIZE_LIMIT` bytes."""
    claim(path, "input")
    if os.path.isdir(path):
        raise InputError(f"{path} is a directory; give a file")
    try:
        with open(path, "rb") as stream:
            content = stream.read(SIZE_LIMIT + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{path!r} is not a file name") from None
    if len(content) > SIZE_LIMIT:
        raise InputError(
            f"{path} is larger than the limit of {SIZE_LIMIT // 10**6} MB; split it or thin it out"
        )
    return content


def read_text(path: FilePath, *, encoding: str | None = None) -> str:
    """The text of a file, decoded by `decode_text`."""
    return decode_text(read_bytes(path), str(path), encoding=encoding)


def decode_text(content: bytes, source: str, *, encoding: str | None = None) -> str:
    """Text with "\\n" line ends and neither byte-order mark nor trailing Ctrl-Z.

    A byte-order mark overrules `encoding`. With neither, UTF-16, UTF-32 and UTF-8 are recognized.
    A code page is never guessed: its ASCII is kept and other bytes become `UNDECODED`, which is
    harmless in a comment and cannot pass for a digit or a unit. `source` is used in messages.
    """
    for signature, description in _BINARY_FORMATS:
        if content.startswith(signature):
            raise InputError(f"{source} is {description}")
    length = int.from_bytes(content[:4], "little")
    if (
        length
        and content[4 + length : 8 + length] == content[:4]
        and _wide_encoding(content) is None
    ):
        raise InputError(f"{source} is unformatted Fortran output; write it formatted")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    codec = marked or encoding or _wide_encoding(content)
    try:
        text = content.decode(codec) if codec else content.decode("utf-8", errors="replace")
    except LookupError:
        raise InputError(
            f"--encoding {encoding!r} is not a text encoding; try utf-8, cp1252 or shift_jis"
        ) from None
    except UnicodeError:
        remedy = "save it again as UTF-8" if marked else "give its encoding with --encoding"
        raise InputError(f"{source} is not valid {codec} text; {remedy}") from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined keep a mark at the start of each part.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n")
    if text.rstrip().endswith("\x1a"):
        text = text.rstrip().rstrip("\x1a")
    if _CONTROL_CHARACTER.search(text):
        raise InputError(f"{source} is binary, not text; if it is text, give its --encoding")
    return text


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by where mostly ASCII text has its zero bytes."""
    sample = content[:4096]
    zeros = tuple(2 * sample[i::4].count(0) > len(sample[i::4]) for i in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)


def normalize_number(text: str) -> str | None:
    """A finite number as a literal that `Decimal` takes, with the digits as printed, or None.

    Understood: Fortran's 1.0D-03, 1.0Q-03 and 1.0-103 (a three-digit exponent displaces the
    letter), Mathematica's 1.2*^-3 and 1.23`20.*^-3, 1.2*10^-3, typographic minus signs, +1, .5
    and 5. The decimal mark is the point, digits are ASCII, and an exponent has at most four digits.
    """
    match = _NUMBER.fullmatch((text if text.isascii() else text.translate(_MINUS_SIGNS)).strip())
    if match is None or (match["bare"] and not match["point"]):
        return None
    literal = match["sign"].lstrip("+") + (match["whole"] or "0")
    if match["fraction"]:
        literal += "." + match["fraction"]
    exponent = match["exponent"] or match["bare"]
    if exponent is None:
        return literal
    magnitude = exponent.lstrip("+-").lstrip("0") or "0"
    if len(magnitude) > _EXPONENT_DIGITS:
        return None
    return f"{literal}e{'-' if exponent[0] == '-' else ''}{magnitude}"
