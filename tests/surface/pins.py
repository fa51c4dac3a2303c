"""A pin is a committed list of facts about one interface, one to a line.

    python -m tests.surface.pins

adds what is new to each pin. It never takes a fact away.

A fact about a field reads `PLACE $.field`. Many places have the same fields, so a paragraph of a
pin lists places and then, indented, the fields that each of them has.
"""

from collections import defaultdict
from pathlib import Path

from tests.surface import command, openapi, python

FACTS = {"command": command.facts, "openapi": openapi.facts, "python": python.facts}


def _path(name):
    return Path(__file__).with_name(f"{name}.txt")


def pinned(name):
    return expand(_path(name).read_text(encoding="utf-8"))


def expand(text):
    facts = set()
    for paragraph in text.split("\n\n"):
        lines = paragraph.splitlines()
        fields = [line[1:] for line in lines if line.startswith("  $")] or [""]
        facts |= {line + field for line in lines if not line.startswith(" ") for field in fields}
    return facts


def condense(facts):
    places_of, fields_of = defaultdict(list), defaultdict(list)
    for fact in sorted(facts):
        place, mark, field = fact.partition(" $")
        places_of[mark + field].append(place)
    paragraphs = [places_of.pop("", [])]
    for field, places in sorted(places_of.items()):
        fields_of[tuple(sorted(places))].append(f" {field}")
    paragraphs += [[*places, *fields] for places, fields in sorted(fields_of.items())]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


def complaint(pin, facts):
    """Empty if the two agree."""
    lines = []
    if gone := sorted(pin - facts):
        lines.append("Removing or changing these is forbidden, since programs rely on them:")
        lines += [f"  - {fact}" for fact in gone]
    if new := sorted(facts - pin):
        lines.append(
            "Additions need the pin updated. If these are to be public for ever, document them and "
            "run `python -m tests.surface.pins`:"
        )
        lines += [f"  + {fact}" for fact in new]
    return "\n".join(lines)


if __name__ == "__main__":
    for name, facts in FACTS.items():
        _path(name).write_text(condense(pinned(name) | set(facts())), encoding="utf-8")
