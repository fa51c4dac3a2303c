from subcensus.jit import cache


def test_a_cache_folder_that_cannot_be_written_falls_back(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SUBCENSUS_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert cache.cache_folder.__wrapped__().is_dir()
    assert "SUBCENSUS_CACHE_DIR" in caplog.text
