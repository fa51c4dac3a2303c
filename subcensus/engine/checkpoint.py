"""Saving a master's state as a record, and reviving it, without running any stored code.

A checkpoint mirrors private attributes, so only the very same source can read it. A job whose
checkpoint is from other source starts again from its options, and so loses only time.
"""

from collections import deque
from enum import Enum
from importlib import import_module
from typing import Any

import numpy as np

from subcensus.errors import SubcensusError
from subcensus.records import Record
from subcensus.source_hash import source_hash

_CONTAINERS = {kind.__name__: kind for kind in (list, tuple, set, frozenset, deque)}
_PACKAGE = "subcensus."


def save(state: object) -> Record:
    """The record shares the state's arrays, so pack it before the state changes."""
    return {"source": source_hash(), "state": _flatten(state, {})}


def revive(record: Record) -> Any:
    """The saved state, or None if other source wrote it."""
    return _rebuild(record["state"], []) if record.get("source") == source_hash() else None


def _flatten(value: Any, numbers: dict[int, int]) -> Any:
    """Plain values stand for themselves; all else is a list that starts with its kind."""
    kind = type(value)
    if value is None or kind in (bool, int, float, str, np.ndarray):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if kind is dict:
        return ["dict", *([_flatten(part, numbers) for part in item] for item in value.items())]
    if kind in _CONTAINERS.values():
        return [kind.__name__, *(_flatten(item, numbers) for item in value)]
    if not kind.__module__.startswith(_PACKAGE):
        raise TypeError(f"a checkpoint cannot hold {kind.__name__}")
    name = f"{kind.__module__}:{kind.__name__}"
    if isinstance(value, Enum):
        return [name, value.value]
    if isinstance(value, tuple):
        return [name, *(_flatten(item, numbers) for item in value)]
    if id(value) in numbers:
        return ["same", numbers[id(value)]]
    numbers[id(value)] = len(numbers)
    return [name, _flatten(vars(value), numbers)]


def _rebuild(flat: Any, objects: list[object]) -> Any:
    if not isinstance(flat, list):
        return flat.copy() if isinstance(flat, np.ndarray) else flat
    name, *parts = flat
    if name == "same":
        return objects[parts[0]]
    if name == "dict":
        return {_rebuild(key, objects): _rebuild(value, objects) for key, value in parts}
    if name in _CONTAINERS:
        return _CONTAINERS[name](_rebuild(part, objects) for part in parts)
    kind = _own_class(name)
    if issubclass(kind, Enum):
        return kind(parts[0])
    if issubclass(kind, tuple):
        return tuple.__new__(kind, [_rebuild(part, objects) for part in parts])
    instance: object = object.__new__(kind)
    objects.append(instance)
    vars(instance).update(_rebuild(parts[0], objects))
    return instance


def _own_class(name: str) -> type:
    module, _, attribute = name.partition(":")
    kind = getattr(import_module(module), attribute, None) if module.startswith(_PACKAGE) else None
    if not isinstance(kind, type) or kind.__module__ != module:
        raise SubcensusError(f"the checkpoint is damaged: it names {name}")
    return kind
