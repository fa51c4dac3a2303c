import networkx as nx
import pytest

import subcensus as library
from subcensus.cli import kinds
from tests.cli.test_remote import without_times
from tests.graphs import hub_edges
from tests.readers.collections.test_files import TU, as_folder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = ["".join(f"{u} {v}\n" for u, v in hub_edges(9, 6 * n, n)) for n in range(1, 6)]
    as_folder({f"nets/g{n}.txt": text for n, text in enumerate(texts, 8)}, tmp_path)
    as_folder(TU, tmp_path / "tu")
    graphs = nx.path_graph(4), nx.complete_graph(4)
    (tmp_path / "two.g6").write_bytes(b"".join(map(nx.to_graph6_bytes, graphs)))


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(
    "command",
    [
        "features nets -k 4 --undirected",
        "features nets/g9.txt nets/g8.txt two.g6 -k 5 --non-induced --undirected --csv",
        "features tu -k 3 --vertex-types label --csv",
        "features tu/SET_A.txt -k 3",
        "features nets/g9.txt -k 3 --directed --classes ffl,030C",
        "orbits nets -k 4 --edges --undirected --csv",
        "orbits two.g6 -k 3",
        "compare nets --measure gdda --undirected",
        "compare two.g6 nets/g12.txt --measure rgf -k 4 --undirected --csv",
    ],
)
def test_a_server_prints_what_this_machine_does(subcensus, service, command):
    here, there = subcensus(*command.split()), subcensus(*command.split(), "--server", service.url)
    assert (here.status, there.status, there.err) == (0, 0, here.err)
    assert without_times(there.out) == without_times(here.out)
    assert len(here.out.splitlines()) > 2


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(("name", "options"), [("features", {"k": 4}), ("compare", {})])
def test_json_has_every_row_of_every_list(subcensus, service, name, options, monkeypatch):
    kind = kinds.COMMANDS[name]
    monkeypatch.setitem(kinds.COMMANDS, name, kind._replace(rows_per_page=2))
    expected = getattr(library, name)("nets", directed=False, **options).to_dict()
    for place in ([], ["--server", service.url]):
        flags = [f"-{flag}{value}" for flag, value in options.items()]
        printed = subcensus(name, "nets", "--undirected", "--json", *flags, *place).json()
        for key in (kind.rows, *kind.beside, "columns"):
            assert printed[key] == expected[key]
    assert expected["names"] == ["g8", "g9", "g10", "g11", "g12"]


@pytest.mark.usefixtures("folder")
def test_info_describes_a_collection_and_count_says_what_takes_one(subcensus):
    assert subcensus("info", "tu", "--json").json()["graphs"] == 4
    for source in ("nets", "two.g6"):
        refused = subcensus("count", source, "-k", 3)
        assert (refused.status, "features, orbits or compare" in refused.err) == (2, True)


@pytest.mark.usefixtures("folder")
def test_a_file_that_cannot_be_read_is_named_here_and_there(subcensus, service, tmp_path):
    (tmp_path / "nets" / "g10.txt").write_text("graph [ node [")
    for place in ([], ["--server", service.url]):
        refused = subcensus("features", "nets", "-k", 3, *place)
        assert (refused.status, "In the file 'g10.txt'" in refused.err) == (2, True)


@pytest.mark.usefixtures("folder")
def test_no_source_is_overwritten_by_the_answer(subcensus, tmp_path):
    (tmp_path / "x.csv").write_text("a,b\n")
    assert subcensus("features", "two.g6", "x.csv", "-k", 3, "-o", "x.csv").status == 2
    (tmp_path / "nets" / "x.csv").write_text("a,b\n")
    assert subcensus("features", "nets", "-k", 3, "-o", "nets/x.csv").status == 2


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("output", ["nets/out.csv", "nets/answer.json"])
def test_an_answer_in_the_graphs_folder_is_no_graph_the_next_time(subcensus, output):
    first, second = (subcensus("features", "nets", "-k", 3, "--csv", "-o", output) for _ in "12")
    assert (second.status, second.out) == (0, first.out)


@pytest.mark.usefixtures("folder")
def test_a_name_that_is_no_utf_8_reaches_a_server_s_csv(subcensus, service, tmp_path):
    (tmp_path / "nets" / "caf\udce9.txt").write_text("1 2\n")
    run = subcensus("features", "nets", "-k", 3, "--csv", "--server", service.url)
    assert (run.status, run.out.splitlines()[1]) == (0, "caf\\udce9,true,0,0")
