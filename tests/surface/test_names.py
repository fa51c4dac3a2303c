"""An option or a field has one name, whether in Python, on the command line or over HTTP."""

import dataclasses
import inspect

import pytest

import subcensus
from subcensus.options.table import READING, options_of
from subcensus_app.http.kinds import KINDS
from subcensus_app.http.requests import Reading
from tests.surface.command import subcommands

_COMMANDS = {"census": "count"}
_PYTHON_NAMES = {"graph_class": "class"}  # `class` is a keyword
_READING = {option.name for option in READING}
_ONLY_PYTHON = {"graph", "graphs", "workers", "on_progress"} | _READING
_ONLY_COMMAND = {"graph", "workers", "help", "server", "printed", "output", "top"}
_ONLY_CENSUS = {"induced", "connected"}
_ONLY_HTTP = {"id", "url", "graph_id", "filename", "options"}


def python_options(kind):
    parameters = inspect.signature(getattr(subcensus, kind)).parameters.values()
    names = set()
    for one in parameters:
        passed_on = one.kind == one.VAR_KEYWORD
        own = {_PYTHON_NAMES.get(one.name, one.name)}
        names |= python_options("census") - _ONLY_CENSUS if passed_on else own
    return names - _ONLY_PYTHON


@pytest.mark.parametrize("kind", KINDS)
def test_python_takes_the_options_of_the_table(kind):
    implied = {"k"} if kind == "find" else set()  # by the class
    assert python_options(kind) | implied == set(options_of(kind))


@pytest.mark.parametrize("kind", KINDS)
def test_python_has_the_defaults_of_the_table_and_explains_each_option(kind):
    function, options = getattr(subcensus, kind), options_of(kind)
    for name, parameter in inspect.signature(function).parameters.items():
        assert f" {name}: " in function.__doc__
        if option := options.get(_PYTHON_NAMES.get(name, name)):
            assert (parameter.default is parameter.empty) == option.required
            assert parameter.default in (parameter.empty, None, option.default)


@pytest.mark.parametrize("kind", KINDS)
def test_the_command_takes_the_options_of_the_table(kind):
    actions = subcommands()[_COMMANDS.get(kind, kind)]._actions
    options = [one for one in actions if one.dest not in _ONLY_COMMAND]
    assert {one.dest for one in options} == set(options_of(kind)) | _READING
    for one in options:
        name = "edges" if one.dest == "of" else one.dest
        assert one.option_strings[-1].endswith(name.replace("_", "-"))


def test_python_reads_a_graph_with_the_options_that_http_takes():
    one, many = (
        inspect.signature(f).parameters for f in (subcensus.read_graph, subcensus.read_graphs)
    )
    assert set(Reading.model_fields) - {"collection"} <= set(one) == set(many)


@pytest.mark.parametrize(
    ("kind", "result", "row"),
    [
        ("census", subcensus.Result, subcensus.ClassCount),
        ("motifs", subcensus.MotifResult, subcensus.MotifCount),
    ],
)
def test_the_fields_of_a_document_are_attributes_in_python(kind, result, row):
    fields = KINDS[kind].answer.model_fields
    shared = {name for name in fields.keys() - _ONLY_HTTP if not name.endswith("_at")}
    assert shared <= {*dir(result), *(one.name for one in dataclasses.fields(result))}
    (model,) = fields["classes"].annotation.__args__
    assert set(model.model_fields) == {one.name for one in dataclasses.fields(row)}
