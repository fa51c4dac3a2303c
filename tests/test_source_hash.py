import pytest

from subcensus import source_hash as module


@pytest.fixture
def hash_with(tmp_path, monkeypatch):
    """The hash of top.py or of the package, after two of the package's modules get these texts."""
    monkeypatch.setattr(module, "_PACKAGE", tmp_path)
    (tmp_path / "top.py").write_text("from subcensus.middle import step\n")
    (tmp_path / "middle.py").write_text("from subcensus.bottom import LIMIT\n")

    def hash_with(name, bottom, other):
        (tmp_path / "bottom.py").write_text(bottom)
        (tmp_path / "other.py").write_text(other)
        return module.source_hash.__wrapped__(name and tmp_path / name)

    return hash_with


def test_a_module_s_hash_changes_with_what_it_imports_and_with_nothing_else(hash_with):
    first = hash_with("top.py", "LIMIT = 1", "")
    assert first == hash_with("top.py", "LIMIT = 1", "changed")
    assert first != hash_with("top.py", "LIMIT = 2", "")


def test_the_package_s_hash_changes_with_any_module(hash_with):
    first = hash_with(None, "LIMIT = 1", "")
    assert first == hash_with(None, "LIMIT = 1", "") != hash_with(None, "LIMIT = 1", "changed")
