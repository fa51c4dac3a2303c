"""A hash of the source, by which a cache or a checkpoint notices that other code wrote it."""

import functools
import hashlib
import re
from pathlib import Path

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^from subcensus\.([\w.]+) import", re.MULTILINE)


@functools.cache
def source_hash(module: Path | None = None) -> str:
    """Hash a module and all that it imports from subcensus, or by default the whole package."""
    files = [module] if module else sorted(_PACKAGE.rglob("*.py"))
    if module:
        for file in files:
            files.extend(one for one in _imports(file) if one not in files)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:20]


@functools.cache
def _imports(file: Path) -> list[Path]:
    names = _IMPORT.findall(file.read_bytes())
    paths = [_PACKAGE.joinpath(*name.decode().split(".")) for name in names]
    return [path / "__init__.py" if path.is_dir() else path.with_suffix(".py") for path in paths]
