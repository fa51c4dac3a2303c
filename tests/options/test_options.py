import math
from datetime import UTC, datetime, timedelta

import pytest

from subcensus import InputError
from subcensus.options.checked import Options
from subcensus.records import pack, unpack


def parse(directed=False, **given):
    return Options.parse({"k": 4} | given, directed)


@pytest.mark.parametrize(
    ("given", "seconds"),
    [(2, 2), ("2.5", 2.5), ("500ms", 0.5), ("2m", 120), ("1h 30min", 5400), (timedelta(0, 3), 3)],
)
def test_a_deadline_may_be_any_duration(given, seconds):
    assert parse(deadline=given).deadline == seconds


def test_a_deadline_may_be_a_time():
    moment = datetime.now(UTC) + timedelta(hours=1)
    for given in (moment, moment.isoformat(), moment.strftime("%Y-%m-%dt%H:%M:%Sz")):
        assert parse(deadline=given).deadline == pytest.approx(3600, abs=60)


def test_the_deadline_is_ten_seconds_only_without_another_stop_rule():
    assert parse().deadline == 10
    for rule in ({"exact": True}, {"precision": "1%"}, {"max_tasks": 3}):
        assert parse(**rule).deadline is None


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        *(("deadline", bad, "above zero") for bad in (0, -1, math.nan, math.inf, "", "soon", True)),
        ("deadline", "2001-01-01T00:00:00Z", "passed"),
        ("deadline", "2091-01-01T00:00:00", "no offset"),
        *(("k", bad, "from 3 to 10") for bad in (2, 11, 4.5, "four", None)),
        *(("precision", bad, "0.01 or 1%") for bad in (0, 1, "150%", "x")),
        ("confidence", 95, "95%"),
        ("confidence", 1 - 1e-16, "the most is"),
        ("method", "fast", "auto, esu"),
        ("scheme", 3, "high, medium, low"),
        ("fraction", 1.5, "up to 1"),
        ("initial_factor", 1, "above 1"),
        *(("sweet_spot", bad, "least and then the most") for bad in ((2, 1), [1], 3)),
        ("max_tasks", 0, "from 1"),
        ("seed", -1, "from 0"),
        ("exact", "maybe", "true or false"),
        ("deadlin", 3, "did you mean deadline"),
    ],
)
def test_a_bad_option_is_named_with_its_remedy(field, value, words):
    with pytest.raises(InputError, match=words) as caught:
        parse(**{field: value})
    assert caught.value.field == field


def test_directed_graphs_have_a_lower_limit_on_k():
    with pytest.raises(InputError, match="3 to 8 vertices for a directed"):
        parse(True, k=9)


def test_options_survive_being_stored():
    options = parse(classes="4-clique,claw", sweet_spot="100ms,0.2", precision="2%", seed="7")
    assert (options.sweet_spot, options.precision, options.seed) == ((0.1, 0.2), 0.02, 7)
    assert Options.from_record(unpack(pack(options.to_record()))) == options
