"""Which format a file that is not text is in, and the optional libraries that read some."""

import re
from importlib import import_module
from typing import Any

from subcensus.readers.files.archive import PICKLED, Content
from subcensus.readers.wording import bad_graph

BINARY_FORMATS = ("npy", "npz", "mat", "parquet")

_MATLAB_HEADER = 128
_MAGIC = {
    "npy": rb"\x93NUMPY",
    "mat": rb"(?s)MATLAB .{117}(?:\x00[\x01\x02]IM|[\x01\x02]\x00MI)",
    "parquet": rb"PAR1(?:\x15|.{0,20}\0)",
}
_MATLAB_4 = rb"(?s)(?:.\0\0\0|\0\0..).{8}(?:\0\0\0\0|\x01\0\0\0|\0\0\0\x01)"
_REFUSED = {
    rb"\x80[\x02-\x05]": PICKLED.format("is a Python pickle"),
    rb"ARROW1\0\0": "The file is in Arrow's Feather format. Save the table as Parquet or CSV.",
    rb"\x89HDF\r\n": "The file is HDF5. Save the graph as .npy, as .npz or as an edge list.",
    rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]": "The file is R's. Save the graph as GraphML or as CSV.",
}


def binary_format(content: Content) -> str | None:
    if content.arrays:
        return "npz"
    head = content.stream.peek(_MATLAB_HEADER)
    for magic, message in _REFUSED.items():
        if re.match(magic, head):
            raise bad_graph(message)
    # MATLAB 4 has no mark, but starts with five small integers.
    if content.name.lower().endswith(".mat") and re.match(_MATLAB_4, head):
        return "mat"
    return next((format for format, magic in _MAGIC.items() if re.match(magic, head)), None)


def optional_library(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise missing_library(module, extra, purpose) from None


def missing_library(module: str, extra: str, purpose: str) -> Exception:
    return bad_graph(
        f"Reading {purpose} needs {module.partition('.')[0]}, which is not installed. "
        f"Install it with: pip install 'subcensus[{extra}]'."
    )
