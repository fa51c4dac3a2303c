"""The page's wording.js and type_wording.js say what their twins in subcensus/output say."""

import json
import random
import re

import pytest

from subcensus.classes.looks import OPEN, Look
from subcensus.options.table import NULL_MODELS
from subcensus.output import type_wording, wording
from tests.output.typed import AWKWARD

CALL_EACH = """async ([file, name, cases]) => {
  const words = await import(`./static/${file}.js`);
  return JSON.stringify(JSON.parse(cases).map((values) => words[name](...values)));
}"""
ENDINGS = [None, "deadline", "precision", "too_rare", "exact", "max_tasks", "limit", "cancelled"]
SIGNS = 'ab7 ,#*"\t\x00\x7f\x85\xa0\u2028\u202e\u2067\u200fé字😀'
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
    counts = {"estimate": draw.randrange(3), "null_mean": draw.choice([None, 0, 1, 2, 0.01, 70])}
    return {"id": draw.randrange(10**6), "z": draw.choice([None, -3, 0, 3, 7])} | scores | counts


def job(draw):
    rows = [{"exact_count": str(draw.getrandbits(70))} for _ in range(2)]
    return {
        **{"total": row(draw), "exact": draw.random() < 0.5, "classes": rows},
        **{"class_count": draw.choice([2, 3]), "stop_reason": draw.choice(ENDINGS)},
        **{"status": draw.choice(["done", "failed"]), "confidence": 1 - 10 ** -draw.uniform(0, 9)},
        **draw.choice([{}, null_model(draw)]),
    }


def null_model(draw):
    model = draw.choice([{}, *({"model": name} for name in (*NULL_MODELS, "given"))])
    return {"null_model": {"graphs": draw.choice([0, 1, 1000])} | model}


def names(draw):
    made = ["".join(draw.choices(SIGNS, k=draw.choice([1, 2, 4, 5, 33]))) for _ in range(3)]
    return sorted(set(draw.sample([*AWKWARD, *made], draw.randint(1, 10))))


def types(draw):
    return {f"{part}_types": draw.choice([None, names(draw)]) for part in ("vertex", "edge")}


def one_of_names(draw):
    known = names(draw)
    return [draw.choice([None, *known]), known]


def typed_row(draw):
    """A result, and a class or pattern of it."""
    result = {"k": 3, "directed": draw.random() < 0.5} | types(draw)
    one = {"edges": [[0, 1], [1, 0], [1, 2]]}
    for field in ("vertex_types", "edge_types"):
        one[field] = draw.choice([None, draw.choices([None, *(result[field] or ())], k=3)])
    return [result, one]


def shape_rows(draw):
    return [{"id": n, "shape": draw.choice("abc")} for n in range(draw.randint(1, 6))]


def shape_total(draw):
    total = row(draw) | {"concentration": maybe(draw, draw.random())}
    total |= {"class_count": draw.choice([1, 6, 5000]), "complete": draw.random() < 0.5}
    return [draw.choice([{}, *[{"shapes": {"a": total, "b": total}}] * 5]), shape_rows(draw)]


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
    **dict.fromkeys(["total", "ending", "confidence", "is_direct"], lambda draw: [job(draw)]),
    "enrichment": lambda draw: [draw.choice([{}, {"enrichment": maybe(draw, number(draw))}])],
    "null_model": lambda draw: [null_model(draw) | types(draw)],
    "is_typed": lambda draw: [types(draw)],
}
TYPE_ARGUMENTS = {
    "type_label": one_of_names,
    "type_list": lambda draw: [names(draw)],
    "graph_types": lambda draw: [types(draw)],
    "placed_types": typed_row,
    "class_types": typed_row,
    "by_shape": lambda draw: [shape_rows(draw)],
    "shape_total": shape_total,
}
TWINS = {"wording": (wording, ARGUMENTS), "type_wording": (type_wording, TYPE_ARGUMENTS)}


def on_the_page(visit, file, name, cases):
    visit.open()
    return json.loads(visit.page.evaluate(CALL_EACH, [file, name, json.dumps(cases)]))


@pytest.mark.parametrize(("file", "name"), [(f, name) for f in TWINS for name in TWINS[f][1]])
def test_the_page_words_things_as_python_does(visit, file, name):
    draw, (module, arguments) = random.Random(name), TWINS[file]
    cases = [arguments[name](draw) for _ in range(5000 if module is wording else 1000)]
    expected = json.loads(json.dumps([getattr(module, name)(*values) for values in cases]))
    twin = re.sub(r"_(\w)", lambda match: match[1].upper(), name)
    compared = zip(cases, on_the_page(visit, file, twin, cases), expected, strict=True)
    assert [(case, page, python) for case, page, python in compared if page != python][:5] == []


def test_the_page_gives_a_type_the_look_that_a_report_does(visit):
    draw = random.Random(1)
    cases = [[*one_of_names(draw), draw.choice(["vertex", "edge"])] for _ in range(1000)]
    asked = on_the_page(visit, "type_wording", "typeLook", cases)
    looks = [Look.parse(text, case[-1], "look") for text, case in zip(asked, cases, strict=True)]
    assert looks == [Look.of(*case) for case in cases]
    assert OPEN in looks


@pytest.mark.parametrize("file", TWINS)
def test_every_function_that_the_page_could_need_is_compared(file):
    module, arguments = TWINS[file]
    own = {
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", None) == module.__name__ and not name.startswith("_")
    }
    only_in_text = {"for_terminal", "timed_ending", "unit", "is_induced", "has_all_triads"}
    assert own - arguments.keys() <= only_in_text
