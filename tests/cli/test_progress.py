from subcensus.cli.progress import progress_line


def test_progress_shows_the_time_left_where_it_is_known():
    total = {"estimate": 1000.0, "low": 990.0, "high": 1010.0}
    known = progress_line({"progress": 0.25, "time_left": 7.5, "elapsed": 2.5, "total": total})
    assert known == "[#####---------------]  25%  7.5 s left  total 1,000 ±1.0%"
    assert progress_line({"progress": None, "time_left": None, "elapsed": 2}).endswith("s so far")
