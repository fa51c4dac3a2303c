from subcensus.output.text_table import Column, table_lines, visible


def test_what_a_terminal_would_obey_is_spelled_out_and_other_text_is_kept():
    assert visible("a\x1b[2J\x9b\r\n\u202eb") == "a\\x1b[2J\\x9b\\r\\n\\u202eb"
    assert visible("Pržulj 東京\u00a0<b>=1+1") == "Pržulj 東京\u00a0<b>=1+1"


def test_columns_line_up_with_wide_characters():
    columns = [Column("who", ["東京", "a"], is_text=True), Column("n", ["1", "20"])]
    assert list(table_lines(columns)) == ["who    n", "東京   1", "a     20"]


def test_numbers_are_written_in_ascii_and_labels_are_left_alone():
    columns = [
        Column("who", ["2 × 10²"], is_text=True),
        Column("n", ["2 × 10²⁰"]),
        Column("z", ["–"]),
    ]
    assert list(table_lines(columns)) == ["who         n", "2 × 10²  2e20"]
