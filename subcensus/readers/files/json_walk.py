"""JSON read a value at a time, so that a document is never held whole."""

import json
import re
from collections.abc import Iterator
from typing import Any

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.window import Window
from subcensus.readers.limits import MAX_DEPTH, check_depth
from subcensus.readers.wording import CUT_OFF, bad_line, shown

_BLANKS = re.compile(r"\s*")
# A number that ends this near the end of the window may go on beyond it, as 1 does in 1e+5.
_NUMBER_TAIL = 3
_LONGEST_WORD = len("\\ud83d\\ude00")
# The keys under which programs keep an element's attributes.
_NESTS = ("attributes", "data", "metadata", "properties")


class Walker:
    def __init__(self, text: Stream, effort: Effort) -> None:
        self.window = Window(text, effort)
        self.effort = effort
        self._decode = json.JSONDecoder(strict=False).raw_decode

    def peek(self) -> str:
        """The next character that is not blank, or "" at the end."""
        window = self.window
        while True:
            window.at = _BLANKS.match(window.text, window.at).end()  # type: ignore[union-attr]
            if window.at < len(window.text) or not window.extend():
                return window.text[window.at : window.at + 1]

    def expect(self, signs: str) -> str:
        sign = self.peek()
        if not sign or sign not in signs:
            found = f"has {shown(sign)}" if sign else "ends the file"
            wanted = " or ".join(signs)
            raise bad_line(self.window.line, f"{found} where JSON has {wanted}. {CUT_OFF}")
        self.window.at += 1
        return sign

    def value(self) -> Any:
        window = self.window
        self.peek()
        more = True
        while True:
            try:
                value, end = self._decode(window.text, window.at)
                if not more or end + _NUMBER_TAIL < len(window.text):
                    window.at = end
                    return value
            except json.JSONDecodeError as error:
                # An error well inside the window is not for want of more text, unless in a string.
                inside = error.pos + _LONGEST_WORD < len(window.text) and "Unterm" not in error.msg
                if inside or not more:
                    problem = f"is not valid JSON: {error.msg.lower()}. {CUT_OFF}"
                    raise bad_line(window.line_at(error.pos), problem) from None
            except RecursionError:
                check_depth(MAX_DEPTH + 1, window.line)
            except ValueError:
                raise bad_line(window.line, "has a number with too many digits.") from None
            more = window.extend()

    def members(self, brackets: str) -> Iterator[str]:
        """Step through a list or an object, giving each key; the caller reads each value."""
        opening, closing = brackets[0], brackets[1]
        self.expect(opening)
        while self.peek() != closing:
            self.effort.spend()
            key = ""
            if opening == "{":
                key = str(self.value())
                self.expect(":")
            yield key
            if self.expect("," + closing) == closing:
                return
        self.expect(closing)

    def items(self) -> Iterator[Any]:
        """The values of the list that comes next."""
        for _ in self.members("[]"):
            yield self.value()

    def documents(self) -> Iterator[Any]:
        """The values up to the end of the file, as in JSON Lines."""
        while self.peek():
            self.effort.spend()
            yield self.value()

    def skip(self) -> None:
        """Pass over a value, which may be a list that is too long to hold."""
        if self.peek() != "[":
            self.value()
            return
        for _ in self.items():
            pass

    def expect_end(self) -> None:
        if self.peek():
            raise bad_line(self.window.line, "goes on after the JSON. Put all edges in one list.")

    def label(self, value: Any) -> str:
        """The text of a vertex's id."""
        if type(value) is int:
            return str(value)
        if isinstance(value, dict):  # D3 replaces a link's ends by the nodes themselves
            value = value.get("id", value.get("index"))
        if isinstance(value, str):
            return value
        if value is None or value != value:
            raise bad_line(self.window.line, "has null where the id of a vertex should be.")
        if isinstance(value, float) and value.is_integer():
            return str(int(value))
        return json.dumps(value)


def flattened(element: dict[str, Any]) -> dict[str, Any]:
    """The element with its nested attributes moved up beside its own keys, which win."""
    if element.keys().isdisjoint(_NESTS):
        return element
    for key in _NESTS:
        if isinstance(element.get(key), dict):
            element = element.pop(key) | element
    return element
