"""XML parsed as it arrives, without entities, outside references, deep nesting or endless tags."""

from collections.abc import Iterable
from xml.parsers import expat

from subcensus.readers.limits import MAX_DEPTH, check_depth, check_piece
from subcensus.readers.wording import CUT_OFF, bad_line


class XmlReader:
    """Checks a document. A subclass reads it, by `start`, `end` and `text`."""

    def __init__(self, encoding: str | None = None) -> None:
        self.path: list[str] = []  # the open elements, without their prefixes
        self._parser = parser = expat.ParserCreate(encoding, intern=None)
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self.text
        self._since_element = 0

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Called with `tag` last in `path`."""

    def end(self, tag: str) -> None:
        """Called with `tag` last in `path`."""

    def text(self, text: str) -> None:
        """Called with a run of text, or part of one."""

    def parse(self, pieces: Iterable[bytes]) -> None:
        started = False
        try:
            for piece in pieces:
                self._since_element += len(piece)
                # Nothing may precede the declaration, but a blank line often does.
                self._parser.Parse(piece if started else piece.lstrip())
                started = True
                check_piece(self._since_element, self.line)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            raise bad_line(error.lineno, f"is not well-formed XML: {problem}. {CUT_OFF}") from None

    def _doctype(self, _name: str, _system: str | None, _public: str | None, subset: int) -> None:
        # An outside definition is never fetched, since no handler is set that could.
        if subset:
            raise bad_line(
                self.line,
                "has a DOCTYPE that may define XML entities, which are not read. Remove it.",
            )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._since_element = 0
        self.path.append(name.rpartition(":")[2])
        if len(self.path) > MAX_DEPTH:
            check_depth(len(self.path), self.line)
        self.start(self.path[-1], attributes)

    def _end(self, _name: str) -> None:
        self.end(self.path[-1])
        self.path.pop()
