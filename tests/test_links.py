"""The manual's links lead somewhere. Those to other sites are not followed."""

import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest

from tests.test_docs import FENCE, PAGES, ROOT

_LINK = re.compile(r"\]\(([^)\s]+)|(?:src|href)=\"([^\"]+)\"|^\[[^]]+\]: (\S+)", re.MULTILINE)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    words = (re.sub(r"\]\(.*?\)|[^\w -]", "", heading.lower()) for heading in headings)
    slugs = Counter(text.replace(" ", "-") for text in words)
    return {f"{slug}-{n}" if n else slug for slug, count in slugs.items() for n in range(count)}


def broken_links(page):
    broken = []
    for link in map("".join, _LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page)))):
        parts = urlsplit(link)
        if parts.scheme:
            continue
        target = page.parent / unquote(parts.path) if parts.path else page
        anchor = unquote(parts.fragment)
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert broken_links(page) == []


def test_a_missing_file_and_a_missing_heading_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# The `k`, again\n[a](#the-k-again) [b](page.md#other) ![c](none.png)\n")
    assert broken_links(page) == ["page.md#other", "none.png"]
