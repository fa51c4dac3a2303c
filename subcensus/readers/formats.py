"""The names of the file formats. Nothing heavy is imported here, so `--help` can list them."""

FORMATS = (
    "edges",
    "adjlist",
    "matrix",
    "mtx",
    "pajek",
    "gml",
    "graphml",
    "gexf",
    "sif",
    "json",
    "metis",
    "dimacs",
    "leda",
    "dot",
    "xlsx",
    "orca",
)
