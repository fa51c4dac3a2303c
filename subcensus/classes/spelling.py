"""A code spelled out: as its mfinder number, its edges, its types and graph6 text.

A result can have a million rows, so each of these is a few look-ups in small tables.
"""

import functools
from collections.abc import Sequence
from urllib.parse import quote, unquote

from subcensus.classes.codes import decode, link_bits, mfinder_number, row_offset

Edge = tuple[int, int]

# graph6 packs six bits to a character, the first of them highest, and adds 63.
_SEXTET = 6
_GRAPH6_ZERO = 63
_CHARACTERS = [chr(_GRAPH6_ZERO + int(f"{bits:06b}"[::-1], 2)) for bits in range(1 << _SEXTET)]
_DIGRAPH6_MARK = "&"
_OPEN = "*"  # in a pattern, any type


def number_of(code: int, k: int, directed: bool) -> int:
    """The mfinder number of the code's own vertex order."""
    number = 0
    for table in _numbers_by_byte(k, directed):
        number |= table[code & 0xFF]
        code >>= 8
    return number


def edges_of(number: int, k: int, directed: bool) -> list[Edge]:
    """The edges of an mfinder number, sorted. An undirected edge has its lower vertex first."""
    edges: list[Edge] = []
    row = (1 << k) - 1
    for table in _edges_by_row(k, directed):
        edges += table[number & row]
        number >>= k
    return edges


def types_text(types: Sequence[str | None] | None) -> str:
    """A list of types as an id has it."""
    return ".".join(map(_escaped, types or ()))


def read_types(text: str | None) -> list[str | None] | None:
    """Raises UnicodeDecodeError for an escape that is not UTF-8."""
    names = text.split(".") if text else []
    return [None if n == _OPEN else unquote(n, errors="surrogatepass") for n in names] or None


@functools.lru_cache(maxsize=1 << 12)
def _escaped(name: str | None) -> str:
    if name is None:
        return _OPEN
    return quote(name, safe="+", errors="surrogatepass").replace(".", "%2E")


def graph6(code: int, k: int) -> str:
    """graph6 lists the pairs in the same order as an undirected code."""
    return _packed(code, k, row_offset(k, 1))


def digraph6(number: int, k: int) -> str:
    """digraph6 lists the arcs in the same order as an mfinder number."""
    return _DIGRAPH6_MARK + _packed(number, k, k * k)


def read_graph6(text: str) -> tuple[int, bool, list[Edge]] | None:
    """The size, direction and edges of graph6 or digraph6 text; None if it is neither."""
    directed = text.startswith(_DIGRAPH6_MARK)
    body = text.removeprefix(_DIGRAPH6_MARK)
    if not body or not set(body) <= set(_CHARACTERS):
        return None
    k = ord(body[0]) - _GRAPH6_ZERO
    length = k * k if directed else row_offset(k, 1)
    if len(body) - 1 != -(-length // _SEXTET):
        return None
    bits = sum(_CHARACTERS.index(sign) << _SEXTET * place for place, sign in enumerate(body[1:]))
    if bits >> length:
        return None
    if directed:
        return k, True, [divmod(bit, k) for bit in range(length) if bits >> bit & 1]
    return k, False, decode(bits, k, False)


def _packed(bits: int, k: int, length: int) -> str:
    text = chr(_GRAPH6_ZERO + k)
    for shift in range(0, length, _SEXTET):
        text += _CHARACTERS[bits >> shift & 0x3F]
    return text


@functools.cache
def _numbers_by_byte(k: int, directed: bool) -> list[list[int]]:
    """For each byte of a code, the part of the number that each of its values stands for."""
    tables = []
    for start in range(0, row_offset(k, link_bits(directed)), 8):
        table = [0]
        for bit in range(start, start + 8):
            part = mfinder_number(decode(1 << bit, k, directed), k, directed)
            table += [number | part for number in table]
        tables.append(table)
    return tables


@functools.cache
def _edges_by_row(k: int, directed: bool) -> list[list[tuple[Edge, ...]]]:
    """For each vertex, the edges that each set of its targets stands for."""
    tables = []
    for source in range(k):
        table: list[tuple[Edge, ...]] = [()]
        for target in range(k):
            edge = ((source, target),) if directed or source < target else ()
            table += [edges + edge for edges in table]
        tables.append(table)
    return tables
