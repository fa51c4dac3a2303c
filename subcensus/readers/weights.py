"""Which edges their weights keep, whatever the format."""

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import WEIGHTS_IGNORED, counted, listed, shown

# What the option `weight` may call weights that have no name, such as a matrix's entries.
UNNAMED_WEIGHTS = ("weight", "value", "3")
# 0.7 written with 19 digits is read to within this share of 0.7.
_ROUNDING = 1e-15


def apply_weights(parsed: Parsed, reading: Reading) -> None:
    """Keep the edges of at least `min_weight`, or without it those whose weight is not 0."""
    if not reading.weighs:
        _warn_of_zeros(parsed)
        _warn_of_blanks(parsed)
        return
    if not len(parsed.sources):
        return
    weights, least = _asked_weights(parsed, reading), reading.min_weight
    kept = weights != 0 if least is None else weights >= least - abs(least) * _ROUNDING
    if _is_melted(parsed):
        kept &= ~np.isnan(weights)
    elif unweighted := int(np.isnan(weights).sum()):
        parsed.warnings.append(
            f"{counted(unweighted, 'edge has', 'edges have')} no number for a weight, and "
            f"{'was' if unweighted == 1 else 'were'} {'kept' if least is None else 'dropped'}. "
            "Fill in the missing weights."
        )
    rule = "is not 0" if least is None else f"is at least {least:.15g}"
    name = f" ({shown(parsed.weight_name)})" if parsed.weight_name else ""
    parsed.notes = [note for note in parsed.notes if note != WEIGHTS_IGNORED]
    parsed.notes.append(
        f"Kept the {int(kept.sum()):,} of {len(kept):,} edges whose weight{name} {rule}."
    )
    parsed.keep_edges(kept)
    _warn_of_zeros(parsed, asked=True)


def _asked_weights(parsed: Parsed, reading: Reading) -> Array:
    wanted = reading.weight
    found = wanted is None or parsed.weight_name or wanted.casefold() in UNNAMED_WEIGHTS
    if parsed.weights is None or not found:
        raise no_weights(reading, parsed.attributes, unnamed=parsed.weights is not None)
    if np.isnan(parsed.weights).all():
        raise InputError(
            f"No edge has a number for {shown(parsed.weight_name or 'its weight')}. Set the option "
            "weight to a column or attribute of numbers.",
            field="weight",
        )
    return parsed.weights


def no_weights(reading: Reading, names: list[str], unnamed: bool = False) -> InputError:
    """The error for weights that were asked for and not found. `names` are those on offer."""
    option = "min_weight" if reading.weight is None else "weight"
    if unnamed:
        problem = "the weights here have no name. Leave it out, and give min_weight alone"
    elif not names:
        problem = "the edges have no weights. Leave it out"
    else:
        problem = f"the edges have only {listed(names)}. Set the option weight to one of those"
    wanted = "a weight" if reading.weight is None else shown(reading.weight)
    return InputError(f"The option {option} asks for {wanted}, but {problem}.", field=option)


def _is_melted(parsed: Parsed) -> bool:
    """Whether the rows are all the cells of a matrix, so that one without a weight is no edge."""
    if parsed.weights is None or not parsed.ends_in_columns or not np.isnan(parsed.weights).any():
        return False
    ends = parsed.sources, parsed.targets
    height, width = (int(np.count_nonzero(np.bincount(end))) for end in ends)
    diagonal = height if height == width == len(parsed.labels) else 0
    return min(height, width) > 1 and height * width - len(parsed.sources) in (0, diagonal)


def _warn_of_blanks(parsed: Parsed) -> None:
    if parsed.weights is None or not _is_melted(parsed):
        return
    blank = np.isnan(parsed.weights)
    rows = int((parsed.sources[blank] != parsed.targets[blank]).sum())
    if rows and not blank.all():
        parsed.warnings.append(
            f"Every pair is listed, and {counted(rows, 'row')} without a weight made edges. If "
            "those are no edges, set the option weight to "
            f"{parsed.weight_name or UNNAMED_WEIGHTS[0]}; "
            "if they are, fill in their weights."
        )


def _warn_of_zeros(parsed: Parsed, asked: bool = False) -> None:
    """Where all weights are 0 they are a placeholder, and a loop is dropped whatever it weighs."""
    if parsed.weights is None or parsed.weights.all() or not parsed.weights.any():
        return
    zero = parsed.weights == 0
    if not (zeros := int((parsed.sources[zero] != parsed.targets[zero]).sum())):
        return
    kept = f"{counted(zeros, 'edge')} of weight 0 {'was' if zeros == 1 else 'were'} kept."
    if asked:
        parsed.notes.append(kept)
    else:
        parsed.warnings.append(
            f"{kept} If 0 means no edge, set the option weight to "
            f"{parsed.weight_name or UNNAMED_WEIGHTS[0]}; if not, set the option min_weight to "
            f"{min(np.nanmin(parsed.weights), 0):.15g}."
        )
