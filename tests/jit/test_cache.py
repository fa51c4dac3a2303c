from subcensus.jit import cache


def test_a_kernel_is_stale_when_anything_that_it_imports_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path)
    (tmp_path / "top.py").write_text("from subcensus.middle import step\n")
    (tmp_path / "middle.py").write_text("from subcensus.bottom import LIMIT\n")

    def stamp(bottom, other):
        (tmp_path / "bottom.py").write_text(bottom)
        (tmp_path / "other.py").write_text(other)
        cache._read.cache_clear()
        cache.source_stamp.cache_clear()
        return cache.source_stamp(tmp_path / "top.py")

    assert stamp("LIMIT = 1", "") == stamp("LIMIT = 1", "changed") != stamp("LIMIT = 2", "")


def test_a_cache_folder_that_cannot_be_written_falls_back(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SUBCENSUS_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert cache.cache_folder.__wrapped__().is_dir()
    assert "SUBCENSUS_CACHE_DIR" in caplog.text
