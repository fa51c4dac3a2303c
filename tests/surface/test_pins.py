import pytest

from tests.surface.pins import FACTS, complaint, condense, expand, pinned


@pytest.mark.parametrize("name", FACTS)
def test_the_interface_is_as_pinned(name):
    if text := complaint(pinned(name), set(FACTS[name]())):
        pytest.fail(f"tests/surface/{name}.txt\n{text}", pytrace=False)


def test_a_removal_is_forbidden_and_an_addition_needs_the_pin_updated():
    removal, gone, addition, new = complaint({"kept", "old"}, {"kept", "new"}).splitlines()
    assert ("forbidden" in removal, gone) == (True, "  - old")
    assert ("pin updated" in addition, new) == (True, "  + new")


def test_a_pin_gives_back_the_facts_that_went_into_it():
    facts = {"DELETE /a", "GET /a $.x: string", "GET /a $.y: number", "GET /b $.x: string"}
    assert expand(condense(facts)) == facts
