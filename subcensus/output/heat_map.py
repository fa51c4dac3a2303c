"""The distances of `compare` as a clustered heat map, and each graph's nearest neighbour."""

import struct
import zlib
from base64 import b64encode
from html import escape

import numpy as np

from subcensus.arrays import Array, Floats
from subcensus.output.clustering import cluster
from subcensus.output.graph_tables import distance
from subcensus.output.wording import Json

_WIDTH, _TREE, _SIDE, _GAP = 900, 110, 580, 6
_NAMES_HEIGHT, _SCALE_HEIGHT = 170, 44
_MOST_NAMED, _MOST_NUMBERED = 48, 12  # graphs; beyond these the text has no room
_LONGEST_NAME = 24
_MOST_PIXELS = 2 * _SIDE
_NEAR, _FAR = np.array([16, 58, 128]), np.array([240, 245, 253])
_LEVELS = 256


class HeatMap:
    """Of the graphs in `result` that have distances."""

    def __init__(self, result: Json) -> None:
        rows = len(result["names"])
        distances = np.array(result["distances"], float).reshape(rows, len(result["columns"]))
        known = np.flatnonzero(~np.isnan(distances.diagonal()))
        order, self._merges = cluster(distances[np.ix_(known, known)])
        self._order, shown = order, known[order]
        self.distances = distances[np.ix_(shown, shown)]
        self.names = [str(result["names"][graph]) for graph in shown.tolist()]

    def svg(self) -> str:
        if not (count := len(self.names)):
            return ""
        cell, farthest = _SIDE / count, float(self.distances.max())
        levels = (self.distances / (farthest or 1) * (_LEVELS - 1)).astype(np.uint8)
        step, has_names = -(-count // _MOST_PIXELS), count <= _MOST_NAMED
        parts = [_image(levels[::step, ::step], 0, _SIDE, _SIDE), self._tree(cell)]
        for place, name in enumerate(self.names if has_names else ()):
            at, short = (
                (place + 0.5) * cell,
                name[:_LONGEST_NAME] + "…" * (len(name) > _LONGEST_NAME),
            )
            label = (
                f'dominant-baseline="middle"><title>{escape(name)}</title>{escape(short)}</text>'
            )
            parts.append(f'<text x="{_SIDE + _GAP}" y="{at:.1f}" {label}')
            parts.append(f'<text transform="translate({at:.1f} {_SIDE + _GAP}) rotate(60)" {label}')
        for row, column in np.ndindex(levels.shape) if count <= _MOST_NUMBERED else ():
            ink = "#fff" if levels[row, column] < _LEVELS / 2 else "#18202b"
            parts.append(
                f'<text x="{(column + 0.5) * cell:.1f}" y="{(row + 0.5) * cell:.1f}" fill="{ink}" '
                'font-size="12" text-anchor="middle" dominant-baseline="middle">'
                f"{self.distances[row, column]:.3g}</text>"
            )
        top = _SIDE + _NAMES_HEIGHT * has_names + 2 * _GAP
        parts.append(_scale(top, farthest))
        return (
            f'<svg class="chart" role="img" aria-label="A heat map of the distances" '
            f'viewBox="{-_TREE} {-_GAP} {_WIDTH} {top + _SCALE_HEIGHT}">{"".join(parts)}</svg>'
        )

    def neighbour_table(self, most: int) -> str:
        if len(self.names) < 2:
            return ""
        others = self.distances[:most] + np.where(np.eye(*self.distances[:most].shape), np.inf, 0)
        rows = (
            f"<tr><td>{escape(self.names[row])}</td><td>{escape(self.names[nearest])}</td>"
            f"<td>{distance(others[row, nearest])}</td></tr>"
            for row, nearest in enumerate(others.argmin(axis=1).tolist())
        )
        titles = "".join(f'<th scope="col">{one}</th>' for one in ("Graph", "Nearest", "Distance"))
        head = f"<thead><tr>{titles}</tr></thead>"
        return f'<table class="pairs">{head}<tbody>{"".join(rows)}</tbody></table>'

    def _tree(self, cell: float) -> str:
        """To the left of the map, with its leaves at the rows."""
        tips = {item: (-_GAP / 2, (place + 0.5) * cell) for place, item in enumerate(self._order)}
        highest, lines = max((merge.height for merge in self._merges), default=0) or 1, []
        for kept, joined, height in self._merges:
            (x1, y1), (x2, y2) = tips[kept], tips[joined]
            x = -_GAP / 2 - height / highest * (_TREE - _GAP)
            lines.append(f"M{x1:.1f} {y1:.1f}H{x:.1f}V{y2:.1f}H{x2:.1f}")
            tips[kept] = x, (y1 + y2) / 2
        return f'<path class="tree" d="{"".join(lines)}"/>'


def _scale(top: float, farthest: float) -> str:
    bar = _image(np.arange(_LEVELS).astype(np.uint8)[None], top, _SIDE, 2 * _GAP)
    ends = ((0, "start", "0, alike"), (_SIDE, "end", f"{farthest:.3g}"))
    return bar + "".join(
        f'<text x="{x}" y="{top + 5 * _GAP}" text-anchor="{anchor}">{text}</text>'
        for x, anchor, text in ends
    )


def _image(levels: Array, top: float, width: float, height: float) -> str:
    return (
        f'<image y="{top}" width="{width}" height="{height}" preserveAspectRatio="none" '
        f'href="data:image/png;base64,{b64encode(_png(levels)).decode()}"/>'
    )


def _png(levels: Array) -> bytes:
    """A pixel for each cell, since a shape for each would be megabytes for some hundred graphs."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        )

    palette: Floats = np.linspace(_NEAR, _FAR, _LEVELS)
    header = struct.pack(">IIBBBBB", *levels.shape[::-1], 8, 3, 0, 0, 0)  # 8 bits, by palette
    lines = np.insert(levels, 0, 0, axis=1)  # each begins with its filter, which is none
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        [
            chunk(b"IHDR", header),
            chunk(b"PLTE", palette.astype(np.uint8).tobytes()),
            chunk(b"IDAT", zlib.compress(lines.tobytes())),
            chunk(b"IEND", b""),
        ]
    )
