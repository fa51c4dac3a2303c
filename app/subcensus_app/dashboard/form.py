"""The parts of the page's form that come from the table of options."""

import json
from html import escape
from string import Template

from subcensus.classes.catalog import number_of_classes
from subcensus.classes.codes import MIN_K, max_k
from subcensus.options.table import DEFAULT_DEADLINE, READING, Option, options_of


def fill_form(page: str) -> str:
    """`$name` becomes that option's choices in a menu, or its hints in a text field."""
    options = [*READING, *(options_of("census") | options_of("motifs")).values()]
    settings = {
        "defaults": {option.name: option.default for option in options},
        "classCounts": {
            name: {k: number_of_classes(k, directed) for k in range(MIN_K, max_k(directed) + 1)}
            for name, directed in (("undirected", False), ("directed", True))
        },
    }
    return Template(page).substitute(
        {one.name: _filling(one) for one in options},
        default_deadline=f"{DEFAULT_DEADLINE:g}s",
        settings=escape(json.dumps(settings)),
    )


def _filling(option: Option) -> str:
    if option.value.json is bool:
        return (
            '<option value="">automatic</option>'
            '<option value="true">yes</option><option value="false">no</option>'
        )
    return _choices(option) if option.value.choices else _hints(option)


def _choices(option: Option) -> str:
    unset = f'<option value="">{option.unset}</option>' if option.default is None else ""
    return unset + "".join(
        f"<option{' selected' * (name == option.default)}>{name}</option>"
        for name in option.value.choices
    )


def _hints(option: Option) -> str:
    hint = option.value.example and f"such as {option.value.example}"
    keys = "numeric" if option.value.json is int else "text"
    return (
        f'placeholder="{escape(hint or option.unset)}" title="{escape(option.describe())}" '
        f'inputmode="{keys}" autocomplete="off"'
    )
