from dataclasses import dataclass, fields

import pytest

from subcensus import InputError
from subcensus.jobs.find.options import FindOptions
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.orbits import catalog
from subcensus.jobs.orbits.options import OrbitOptions
from subcensus.options.checked import Options
from subcensus.options.table import options_of


@dataclass(frozen=True, kw_only=True)
class ToyOptions(Options):
    kind = "toy"


@pytest.mark.parametrize("options", [Options, MotifOptions, OrbitOptions, FindOptions])
def test_each_row_has_a_field_with_its_default_and_each_field_a_row(options):
    rows = options_of(options.kind)
    defaults = {field.name: field.default for field in fields(options)}
    for name in rows.keys() - {"k", "seed", "class"}:
        assert defaults[name] == rows[name].default
    del defaults["patterns"]  # which is the typed part of `classes`
    assert defaults.keys() <= rows.keys() | options_of("census").keys()


def test_a_kind_that_the_table_does_not_name_takes_the_common_options():
    toy = ToyOptions.parse({"k": "3", "exact": "true", "seed": 5}, False)
    assert toy == ToyOptions(k=3, exact=True, seed=5) == ToyOptions.from_record(toy.to_record())
    assert ToyOptions.parse({"k": 3}, False).deadline == 10
    with pytest.raises(InputError, match="the options are deadline, exact, seed, k"):
        ToyOptions.parse({"k": 3, "method": "esu"}, False)


def test_orbits_take_the_sizes_that_their_catalog_has():
    sizes = options_of("orbits")["k"].value
    assert sizes.bounds["le"] == catalog.MAX_K_UNDIRECTED
    assert sizes.most_directed == catalog.MAX_K_DIRECTED


def test_orbits_ignore_the_defaults_that_a_shared_form_sends():
    given = {"k": 3, "seed": 1}
    shared = given | {"method": "auto", "confidence": 0.95, "precision": None}
    assert OrbitOptions.parse(shared, False) == OrbitOptions.parse(given, False)


@pytest.mark.parametrize(
    ("given", "random", "deadline"),
    [({}, None, 10), ({"random": 5}, 5, None), ({"exact": True}, 1000, None)],
)
def test_a_motif_job_always_has_a_rule_that_ends_it(given, random, deadline):
    options = MotifOptions.parse({"k": 3} | given, False)
    assert (options.random, options.deadline) == (random, deadline)
