"""Reading a large upload in a process of its own.

Some parsers hold the GIL for seconds, which would cost every running job its deadline, and a
parser that runs out of memory would take the service with it. As a program, this reads the file
on standard input and writes one packed record to standard output.
"""

import json
import mmap
import os
import subprocess
import sys
import tempfile
from typing import IO

from subcensus.errors import InputError, SubcensusError, TooLargeError
from subcensus.graph.graph import Graph
from subcensus.readers.load import read_graph
from subcensus.records import Record, pieces, unpack
from subcensus_app.processes.children import ends_with_parent, own_module, own_package_environment

# A smaller file is read in less time than a process takes to start.
LARGE_FILE = 1_000_000


def read_file(file: IO[bytes], options: Record) -> Graph:
    """`read_graph` with these options, here or apart. It blocks its thread."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    if size < LARGE_FILE:
        return read_graph(file, **options)
    with tempfile.TemporaryFile() as output:
        command = ends_with_parent([*own_module(__spec__.name), json.dumps(options)])
        ended = subprocess.run(
            command, stdin=_on_disk(file), stdout=output, env=own_package_environment()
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


def _on_disk(file: IO[bytes]) -> int:
    """The descriptor of a file that may be spooled and buffered, at its start."""
    descriptor = file.fileno()
    file.flush()
    os.lseek(descriptor, 0, os.SEEK_SET)
    return descriptor


def _main() -> None:
    try:
        record = read_graph(sys.stdin.buffer, **json.loads(sys.argv[1])).to_record()
    except InputError as error:
        record = vars(error) | {"error": str(error), "too_large": isinstance(error, TooLargeError)}
    sys.stdout.buffer.writelines(pieces(record))


if __name__ == "__main__":
    _main()
