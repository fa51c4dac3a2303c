"""Reading a large upload in a process of its own.

Some parsers hold the GIL for seconds, which would cost every running job its deadline, and a
parser that runs out of memory would take the service with it. As a program, this reads the file
on standard input and writes one packed record to standard output. Its arguments are the options,
and the descriptor of a table of types if there is one.
"""

import json
import mmap
import os
import subprocess
import sys
import tempfile
from typing import IO, Any

from subcensus.errors import InputError, SubcensusError, TooLargeError
from subcensus.graph.collection import union_of
from subcensus.graph.graph import Graph
from subcensus.readers.collections.load import read_graphs, read_one_or_many
from subcensus.readers.load import read_graph
from subcensus.readers.reading import AttributeName
from subcensus.records import Record, pieces, unpack
from subcensus_app.processes.children import ends_with_parent, own_module, own_package_environment

# A smaller file is read in less time than a process takes to start.
LARGE_FILE = 1_000_000


def read_sent(source: IO[bytes] | list[Any], options: Record, types: Any = None) -> Graph:
    """`read_graph`, where no text of a client's is taken for a path on this machine.

    The option `collection` asks for `read_graphs` instead, or if None for whichever fits.
    """
    if types is None and options.get("vertex_types") is not None:
        types = AttributeName(options["vertex_types"])
    options = options | {"vertex_types": types}
    if (collection := options.pop("collection", False)) is None:
        return read_one_or_many(source, **options)
    return union_of(read_graphs(source, **options)) if collection else read_graph(source, **options)


def read_file(file: IO[bytes], options: Record, types: IO[bytes] | None = None) -> Graph:
    """Read the file and its table of types, here or apart. This blocks its thread."""
    tables = [] if types is None else [types]
    if sum(map(_size, [file, *tables])) < LARGE_FILE:
        return read_sent(file, options, types)
    with tempfile.TemporaryFile() as output:
        passed = [*map(_on_disk, tables)]
        arguments = [json.dumps(options), *map(str, passed)]
        ended = subprocess.run(
            ends_with_parent([*own_module(__spec__.name), *arguments]),
            stdin=_on_disk(file),
            stdout=output,
            env=own_package_environment(),
            pass_fds=passed,
        )
        if ended.returncode < 0:
            raise TooLargeError(
                "the process that read this file was killed, most likely for want of memory; "
                "give the service more, or send a smaller graph",
                field="graph",
            )
        if ended.returncode:
            raise SubcensusError("the process that read this file failed; the log has the cause")
        record = unpack(mmap.mmap(output.fileno(), 0, access=mmap.ACCESS_READ))
    if "error" in record:
        kind = TooLargeError if record["too_large"] else InputError
        raise kind(record["error"], field=record["field"], line=record["line"])
    return Graph.from_record(record)


def _size(file: IO[bytes]) -> int:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return size


def _on_disk(file: IO[bytes]) -> int:
    """The descriptor of a file that may be spooled and buffered, at its start."""
    descriptor = file.fileno()
    file.flush()
    os.lseek(descriptor, 0, os.SEEK_SET)
    return descriptor


def _main() -> None:
    types = os.fdopen(int(sys.argv[2]), "rb") if sys.argv[2:] else None
    try:
        record = read_sent(sys.stdin.buffer, json.loads(sys.argv[1]), types).to_record()
    except InputError as error:
        record = vars(error) | {"error": str(error), "too_large": isinstance(error, TooLargeError)}
    sys.stdout.buffer.writelines(pieces(record))


if __name__ == "__main__":
    _main()
