"""MATLAB's .mat, which another process turns into an .npz.

SciPy's reader can crash on a damaged file, and takes as much memory as a header claims. So it runs
in a process of its own, with limits on its memory and time.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from importlib.util import find_spec
from pathlib import Path

from subcensus.readers.files import matlab_process
from subcensus.readers.files.binary import missing_library
from subcensus.readers.files.numpy_files import read_npz
from subcensus.readers.files.stream import Stream
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, bad_graph, shown

_VERSION = slice(124, 128)
_HDF5_VERSIONS = (b"\0\2IM", b"\2\0MI")  # MATLAB's -v7.3
_MOST_PACKING = 1032  # Deflate unpacks a byte to no more than so many


def read_matlab(data: Stream, reading: Reading) -> Parsed:
    is_hdf5 = data.peek(_VERSION.stop)[_VERSION] in _HDF5_VERSIONS
    for library in ["scipy"] + ["h5py"] * is_hdf5:
        if find_spec(library) is None:
            raise missing_library(library, "matlab", "this MATLAB file")
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as target:
        source.writelines(data)
        most = min(reading.limits.bytes, _MOST_PACKING * source.tell())
        source.seek(0)
        script = Path(matlab_process.__file__)
        done = subprocess.run(
            [sys.executable, "-P", script, "hdf5" if is_hdf5 else "classic", str(most)],
            stdin=source,
            stdout=target,
            stderr=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            check=False,
        )
        if done.returncode == matlab_process.TOO_LARGE:
            reading.limits.check_bytes(most + 1)
        if done.returncode:
            last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            cause = shown(last) if last else "its reader had to be stopped"
            raise bad_graph(f"The MATLAB file is damaged ({cause}). {CUT_OFF}")
        with zipfile.ZipFile(target) as archive:
            return read_npz(archive, reading, first_label=1)
