"""The page's wording.js says what subcensus/output/wording.py says."""

import json
import random
import re

import pytest

from subcensus.output import wording

CALL_EACH = """async ([name, cases]) => {
  const words = await import("./static/wording.js");
  return JSON.stringify(JSON.parse(cases).map((values) => words[name](...values)));
}"""
ENDINGS = [None, "deadline", "precision", "too_rare", "exact", "max_tasks", "limit", "cancelled"]
# Where the rounding carries, the notation or the unit changes, or a float stops being whole.
BORDERS = [0.1, 9.95, 60, 3600, 86400, 2**53, 2**64, *(10.0**power for power in range(-9, 20))]


def number(draw):
    return draw.choice(
        [
            10 ** draw.uniform(-12, 30),
            10 ** draw.uniform(-3, 6),
            draw.randrange(10 ** draw.randrange(1, 7)) / draw.choice([1, 2, 8, 1000]),  # has ties
            draw.choice(BORDERS) * draw.choice([1, 1 - 1e-15, 0.99995, 0.9995, 0.995, 1 + 1e-15]),
        ]
    )


def maybe(draw, value):
    return draw.choice([None, 0, *[value] * 6])


def row(draw):
    estimate, error = number(draw), 10 ** draw.choice([draw.uniform(-14, 1), -draw.randrange(9)])
    return {
        "estimate": maybe(draw, estimate),
        "low": maybe(draw, max(estimate * (1 - error), 0)),
        "high": draw.choice([None, estimate, *[estimate * (1 + error)] * 6]),
        "exact_count": draw.choice([None, None, None, str(draw.getrandbits(draw.randrange(90)))]),
    }


def motif(draw):
    scores = {name: draw.choice([None, 0.01, 0.05, 1, 1]) for name in ("p_over", "p_under", "q")}
    counts = {name: draw.randrange(3) for name in ("estimate", "null_mean")}
    return {"id": draw.randrange(10**6), "z": draw.choice([None, -3, 0, 3, 7])} | scores | counts


def job(draw):
    rows = [{"exact_count": str(draw.getrandbits(70))} for _ in range(2)]
    return {
        **{"total": row(draw), "exact": draw.random() < 0.5, "classes": rows},
        **{"class_count": draw.choice([2, 3]), "stop_reason": draw.choice(ENDINGS)},
        **{"status": draw.choice(["done", "failed"]), "confidence": 1 - 10 ** -draw.uniform(0, 9)},
        **draw.choice([{}, {"null_model": {"graphs": draw.choice([0, 1, 1000])}}]),
    }


def graph(draw):
    return {f"{name}_dropped": draw.choice([0, 1, 5000]) for name in ("self_loops", "duplicates")}


ARGUMENTS = {
    "amount": lambda draw: [maybe(draw, number(draw)), draw.randint(2, 12)][: draw.randint(1, 2)],
    "percent": lambda draw: [maybe(draw, number(draw) / 100), 2][: draw.randint(1, 2)],
    "z_score": lambda draw: [maybe(draw, number(draw) * draw.choice([-1, 1]))],
    "p_value": lambda draw: [maybe(draw, 1 / (1 + number(draw)))],
    "duration": lambda draw: [min(number(draw), 1e10)],
    "power_of_ten": lambda draw: [draw.randint(-40, 40)],
    "mean_and_spread": lambda draw: [maybe(draw, number(draw)), maybe(draw, number(draw))],
    "most_surprising": lambda draw: [[motif(draw) for _ in range(8)], 5][: draw.randint(1, 2)],
    "is_significant": lambda draw: [motif(draw)],
    "dropped": lambda draw: [graph(draw)],
    **dict.fromkeys(["is_exact", "estimate", "margin", "interval"], lambda draw: [row(draw)]),
    **dict.fromkeys(["total", "ending", "confidence"], lambda draw: [job(draw)]),
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_the_page_words_things_as_python_does(visit, name):
    draw = random.Random(name)
    cases = [ARGUMENTS[name](draw) for _ in range(5000)]
    expected = json.loads(json.dumps([getattr(wording, name)(*values) for values in cases]))
    twin = re.sub(r"_(\w)", lambda match: match[1].upper(), name)
    visit.open()
    shown = json.loads(visit.page.evaluate(CALL_EACH, [twin, json.dumps(cases)]))
    compared = zip(cases, shown, expected, strict=True)
    assert [(case, page, python) for case, page, python in compared if page != python][:5] == []


def test_every_function_that_the_page_could_need_is_compared():
    own = {
        name
        for name, value in vars(wording).items()
        if getattr(value, "__module__", None) == wording.__name__ and not name.startswith("_")
    }
    assert own - ARGUMENTS.keys() == {"for_terminal", "timed_ending"}
