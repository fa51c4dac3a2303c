"""The words and defaults of the options. Importing this costs nothing, so `--help` can."""

METHOD_CHOICES = ("auto", "esu", "gtrie", "trees", "formula")
SCHEMES = ("high", "medium", "low")

# Long enough for a percent or so on most graphs, short enough to wait for.
DEFAULT_DEADLINE = 10.0
DEFAULT_CONFIDENCE = 0.95
