"""NumPy's, SciPy's and MATLAB's files, and Parquet."""

import io
import pickle
import sys

import h5py
import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import pytest
import scipy.io
import scipy.sparse

from subcensus.errors import InputError, TooLargeError
from subcensus.readers.load import read_graph
from tests.readers.samples import EDGES, NAMED, edge_set, edges_in, read, written, zipped
from tests.readers.writers import matrix_of, saved

MATRIX = matrix_of(7, EDGES, True)
ARCS = {(u - 1, v - 1) for u, v in EDGES}
SPARSE = scipy.sparse.csc_array(MATRIX.astype(float))


@pytest.mark.parametrize(
    "array",
    [
        MATRIX.astype(bool),
        np.asfortranarray(MATRIX.astype(">f4")),
        np.array(EDGES, ">i2"),
        np.array(EDGES).T,
        np.array(NAMED),
        np.array(EDGES, [("from", int), ("to", int)]),
    ],
    ids=lambda array: f"{array.dtype} {array.shape}",
)
def test_a_saved_array_gives_the_graph_that_the_array_does(array):
    expected = edges_in(read_graph(array, directed=True))
    assert len(expected) == len(EDGES)
    for save in (np.save, np.savez, np.savez_compressed):
        assert edges_in(read(saved(save, array), directed=True)) == expected


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "bsr", "dia"])
def test_every_kind_of_sparse_matrix_reads(kind):
    for seed in range(5):
        matrix = scipy.sparse.random_array((20, 20), density=0.1, format=kind, rng=seed)
        graph = read(saved(scipy.sparse.save_npz, matrix, compressed=seed % 2))
        assert edges_in(graph) == edge_set(np.argwhere(matrix.toarray()).tolist(), True)


def test_the_graph_is_found_among_a_data_set_s_arrays():
    def pieces(name, matrix):
        keys = ("data", "indices", "indptr", "shape")
        return {f"{name}_{key}": getattr(matrix.tocsr(), key) for key in keys}

    features = pieces("attr", scipy.sparse.coo_array(np.ones((7, 3))))
    names = np.array([{}], object)  # never loaded
    for arrays in (
        features | pieces("adj", SPARSE) | {"labels": np.arange(7), "names": names},
        {"x": np.ones((7, 3)), "edge_index": np.argwhere(MATRIX).T},
        {"y": np.arange(7), "dst": MATRIX.nonzero()[1], "src": MATRIX.nonzero()[0]},
    ):
        graph = read(saved(np.savez, **arrays), directed=True)
        assert (edges_in(graph), graph.report.warnings) == (ARCS, ())


def test_another_square_matrix_beside_the_graph_gets_a_warning():
    content = saved(np.savez, lengths=MATRIX.T, adjacency=MATRIX)
    assert edges_in(read(content)) == ARCS
    assert "'lengths'" in read(content).report.warnings[0]
    assert edges_in(read(content, part="lengths")) == {(v, u) for u, v in ARCS}
    assert "'A'" in read(saved(np.savez, src=[1, 2], dst=[2, 3], A=MATRIX)).report.warnings[0]


class Trap:
    sprung = False

    def __reduce__(self):
        return setattr, (Trap, "sprung", True)


@pytest.mark.parametrize(
    "content",
    [
        pickle.dumps(Trap()),
        saved(np.save, np.array([[Trap()] * 2] * 2)),
        saved(np.savez, A=np.array([[Trap()] * 2] * 2)),
        saved(np.savez, graph=np.array(Trap())),
        zipped({"archive/data.pkl": pickle.dumps(Trap()), "archive/version": b"3"}),
    ],
    ids=["pickle", "npy", "npz", "npz of one object", "torch"],
)
def test_a_pickle_is_named_and_never_opened(content):
    with pytest.raises(InputError, match="pickle"):
        read(content)
    assert not Trap.sprung


@pytest.mark.parametrize("shape", [(10**6, 10**6), (10**12, 0), (15_000, 15_000), (-1, 2)])
def test_an_array_s_header_cannot_claim_memory(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    with pytest.raises(InputError):
        read(saved(np.lib.format.write_array_header_1_0, header) + bytes(64))


@pytest.mark.parametrize(
    "change",
    [
        {"indices": [0, 10**6]},
        {"indices": [0, -5]},
        {"indptr": [0, 10**6, 0], "indices": np.empty(0, int), "data": np.empty(0)},
        {"shape": [10**15, 10**15]},
        {"format": "lil"},
        {"data": ["a", "b"]},
    ],
    ids=str,
)
def test_a_sparse_matrix_that_points_outside_itself_is_refused(change):
    sound = {
        "format": "csr",
        "shape": [2, 2],
        "data": [1, 1],
        "indices": [1, 0],
        "indptr": [0, 1, 2],
    }
    assert read(saved(np.savez, **sound)).edges == 1
    with pytest.raises(InputError):
        read(saved(np.savez, **sound | change))


def hdf5_mat(fill):
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as root:
        fill(root)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def sparse_in_structure(root):
    group = root.create_group("Problem/A")
    group.attrs["MATLAB_sparse"] = np.uint64(7)
    group["data"], group["ir"], group["jc"] = SPARSE.data, SPARSE.indices, SPARSE.indptr


MATLAB = {
    "structure": saved(
        scipy.io.savemat, {"Problem": {"name": "x", "A": SPARSE, "id": 3}}, do_compression=True
    ),
    "beside attributes": saved(scipy.io.savemat, {"info": np.ones((7, 4)), "M": MATRIX > 0}),
    "edges": saved(scipy.io.savemat, {"E": np.array(EDGES, float)}),
    "7.3 dense": hdf5_mat(lambda root: root.create_dataset("W", data=MATRIX.T)),
    "7.3 sparse": hdf5_mat(sparse_in_structure),
}


@pytest.mark.parametrize("name", MATLAB)
def test_a_matlab_file_reads_with_its_vertices_from_1(name):
    graph = read(MATLAB[name], directed=True)
    assert (edges_in(graph), graph.report.warnings) == (set(EDGES), ())


def test_a_file_of_matlab_4_is_found_by_its_name():
    content = saved(scipy.io.savemat, {"A": SPARSE}, format="4")
    assert edges_in(read(content, filename="old.mat")) == set(EDGES)


def test_the_graphs_in_a_matlab_cell_array_are_parts():
    cells = np.empty(2, object)
    cells[:] = [MATRIX.T, SPARSE]
    content = saved(scipy.io.savemat, {"nets": cells})
    with pytest.raises(InputError, match=r"nets\{2\}"):
        read(content)
    assert edges_in(read(content, part="nets{2}")) == set(EDGES)


def test_a_matlab_file_that_crashes_its_reader_gets_a_message():
    content = bytearray(saved(scipy.io.savemat, {"A": np.eye(3)}))
    assert content[176] == 9  # the type of the entries, which SciPy looks up without a check
    content[176] = 14
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content))


def test_a_packed_matlab_file_is_held_to_the_limit_on_bytes():
    content = saved(scipy.io.savemat, {"A": np.zeros((500, 500))}, do_compression=True)
    with pytest.raises(TooLargeError, match="max_bytes"):
        read(content, max_bytes=100_000)


def test_a_matlab_file_cannot_lead_to_another_file(tmp_path):
    (tmp_path / "raw").write_bytes(MATRIX.tobytes())
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["A"] = MATRIX
    outside = [(str(tmp_path / "raw"), 0, MATRIX.nbytes)]
    with pytest.raises(InputError, match="other files"):
        read(hdf5_mat(lambda root: root.create_dataset("A", (7, 7), int, external=outside)))
    with pytest.raises(InputError, match="no matrix"):
        read(hdf5_mat(lambda root: root.update(A=h5py.ExternalLink(tmp_path / "other.h5", "A"))))


NAMES = sorted({end for edge in NAMED for end in edge})
FRAMES = {
    "numbers": pd.DataFrame(EDGES, columns=["a", "b"]),
    "names out of order": pd.DataFrame(NAMED, columns=["from", "to"]).assign(w=1.5).iloc[:, ::-1],
    "categories": pd.DataFrame(NAMED, columns=["source", "target"]).astype("category"),
    "filtered": pd.DataFrame(NAMED, columns=["u", "v"], index=[3, 5, 6, 9, 11, 12, 20, 21, 40]),
    "ends in the index": pd.DataFrame(NAMED, columns=["src", "dst"]).assign(w=2).set_index("src"),
    "matrix": pd.DataFrame(MATRIX, NAMES, NAMES),
    "long ids": pd.DataFrame(np.array(EDGES) + 2**60, columns=["source", "target"]),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_parquet_file_gives_the_graph_that_its_frame_does(name):
    expected = read_graph(FRAMES[name], directed=True)
    graph = read(FRAMES[name].to_parquet(row_group_size=4), directed=True)
    assert graph.edges == len(EDGES)
    assert (edges_in(graph), graph.report.warnings) == (
        edges_in(expected),
        expected.report.warnings,
    )


def parquet(**columns):
    return saved(lambda file: pyarrow.parquet.write_table(pyarrow.table(columns), file))


@pytest.mark.parametrize("targets", [[2, None], ["b", None]])
def test_a_missing_end_in_parquet_is_refused(targets):
    with pytest.raises(InputError, match=r"missing|lacks"):
        read(parquet(source=[1, 2], target=targets))


def test_a_small_parquet_file_of_many_rows_is_refused_at_the_limits():
    content = parquet(source=np.zeros(200_000, int), target=np.ones(200_000, int))
    with pytest.raises(TooLargeError, match="max_edges"):
        read(content, max_edges=1000)


@pytest.mark.parametrize(
    ("format", "module", "extra"),
    [
        ("parquet", "pyarrow", "parquet"),
        ("npz", "scipy.sparse", "scipy"),
        ("mat", "scipy", "matlab"),
    ],
)
def test_a_missing_library_is_named_with_its_extra(format, module, extra, monkeypatch):
    content = written(format)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"subcensus\[{extra}\]"):
        read(content)
