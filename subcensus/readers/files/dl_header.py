"""The header of UCINET's DL: the sizes, the layout of the data, and lists of labels."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from subcensus.readers.files.text import whole_number
from subcensus.readers.limits import check_piece
from subcensus.readers.wording import CUT_OFF, bad_graph, bad_line, shown

_LAYOUTS = {
    **dict.fromkeys(["fullmatrix", "full", "fm"], "full"),
    **dict.fromkeys(["upperhalf", "upper", "uh"], "upper"),
    **dict.fromkeys(["lowerhalf", "lower", "lh"], "lower"),
    **dict.fromkeys(["edgelist", "el"], "edgelist"),
    **dict.fromkeys(["edgearray", "ea"], "edgearray"),
    **dict.fromkeys(["nodelist", "nl"], "nodelist"),
    **dict.fromkeys(["nodelistb", "nlb"], "counted"),  # nodelist1b
}
_DATA = re.compile(r"(?i)(?:^data\s*(?::|$)|(?<=[\s,])data\s*:)")
_OWNER = r"(?:(?P<owner>row|col|column|matrix|level)\s+)?"
_PHRASE = re.compile(
    r"""(?imx) "[^"\n]*+" | (?<![^\s,]) (?:
        (?P<key>n|nr|nc|nm|format|diagonal|datafile) (?P<equals>\s*=\s*|[ \t]+) (?P<value>[^\s,]+)
      | """
    + _OWNER
    + r"""(?: labels?\s+(?P<embedded>embedded)\b\s*:? | (?P<list>labels?)[ \t]*(?::|$) )
      | (?P<bare>embedded)\b:?
    )"""
)
_WORD = re.compile(r'"([^"]*+)"|([^\s,]++)')


@dataclass
class Header:
    rows: int | None = None
    columns: int | None = None
    matrices: int = 1
    layout: str = "full"
    two_mode: bool = False  # as the layout says
    sized_apart: bool = False  # whether there are NR and NC, and no N
    diagonal: bool = True
    embedded: set[str] = field(default_factory=set)  # "row" and "col", if labels are in the data
    lists: dict[str, str] = field(default_factory=dict)  # the text of each list of labels

    def labels(self, owner: str, count: int | None) -> list[str]:
        """The labels of rows, columns or matrices. Names with spaces may be one to a line."""
        text = self.lists.get(owner, "")
        words = words_of(text)
        if words and count is not None and len(words) != count:
            for separator in ("\n", "[,\n]"):
                names = [*filter(None, (n.strip(' \t"') for n in re.split(separator, text)))]
                if len(names) == count:
                    return names
            if len(words) > count or owner not in (*self.embedded, "matrix"):
                raise bad_graph(
                    f"The DL header declares {count:,} but lists {len(words):,} {owner} labels. "
                    "Put labels with spaces in quotes."
                )
        return words


def words_of(text: str) -> list[str]:
    if '"' not in text:
        return text.replace(",", " ").split()
    return [bare or quoted for quoted, bare in _WORD.findall(text)]


def read_header(lines: Iterator[tuple[int, str]]) -> tuple[Header, tuple[int, str]]:
    """The header, and what is left of its last line."""
    texts: list[str] = []
    size = 0
    for number, line in lines:
        if not texts and not re.match(r"(?i)dl\b", line):
            raise bad_line(number, "should start with DL.")
        if re.search(r"(?i)\bdatafile\s*=", line):
            raise bad_line(number, "names another file for the data. Put them below 'data:'.")
        if end := _DATA.search(line):
            return _parsed("\n".join([*texts, line[: end.start()]])), (number, line[end.end() :])
        texts.append(line)
        check_piece(size := size + len(line), 1)
    raise bad_graph(f"The DL file has no 'data:'. {CUT_OFF}")


def _parsed(text: str) -> Header:
    header, start = Header(), 0
    owners: list[str] = []  # of the list of labels that began at `start`
    for match in _PHRASE.finditer(text):
        # In a list of labels, only an equals sign tells a setting from a label such as N.
        loose = match["bare"] or (match["key"] and "=" not in match["equals"])
        if match[0].startswith('"') or (owners and loose):
            continue
        header.lists |= dict.fromkeys(owners, text[start : match.start()])
        owner = (match["owner"] or "").lower()
        named = {"": ["row", "col"], "column": ["col"], "level": ["matrix"]}.get(owner, [owner])
        owners, start = named if match["list"] else [], match.end()
        if match["key"]:
            _set(header, match["key"].lower(), match["value"].lower())
        elif not match["list"]:
            header.embedded.update(named)
    header.lists |= dict.fromkeys(owners, text[start:])
    return header


def _set(header: Header, key: str, value: str) -> None:
    if key == "format":
        if (layout := _LAYOUTS.get(re.sub("[12]", "", value))) is None:
            raise bad_graph(
                f"The DL format {shown(value)} is not read. Export the data as a full matrix, "
                "an edge list or a node list."
            )
        header.layout, header.two_mode = layout, "2" in value
    elif key == "diagonal":
        header.diagonal = not value.startswith(("a", "n"))  # absent, or no
    elif key != "datafile":
        count = whole_number(value, 1, f"the number for {key.upper()}")
        if key == "nm":
            header.matrices = max(count, 1)
        if key in ("n", "nr"):
            header.rows = count
        if key in ("n", "nc"):
            header.columns, header.sized_apart = count, key == "nc"
