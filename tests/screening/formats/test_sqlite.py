"""SQLite databases: their tables are read, and nothing in them is run."""

import sqlite3
from contextlib import closing

import pytest

from screening.formats import limits
from tests.screening.formats.data_samples import database
from tests.screening.formats.grids import as_texts, sheets_of
from tests.screening.formats.samples import IDS, MATRIX, NAMES, long, matrix, read, votes_of

LONG = long(["subject", "pvs", "vote"], lambda at, who, vote: [IDS[who], NAMES[at], vote])


def test_a_table_is_a_sheet_under_its_column_names():
    content = database(votes=LONG, playlists=[["subject", "playlist"]])
    assert sheets_of(content) == {"votes": as_texts(LONG)}
    assert matrix(votes_of(content)) == MATRIX


def test_values_of_every_type_become_text():
    rows = [['the "id"', "select", "c", "d", "e"], [2**60 + 1, 4.0, 2.5, None, b"blob"]]
    content = database("INSERT INTO t (c) VALUES (CAST(x'5a6feb' AS TEXT))", t=rows)
    assert sheets_of(content)["t"] == [
        rows[0],
        ["1152921504606846977", "4", "2.5", "", "blob"],
        ["", "", "Zo\ufffd", "", ""],
    ]


def test_rows_keep_their_order_beside_an_index():
    content = database("CREATE INDEX sorted ON t (a)", t=[["a"], [3], [1], [2]])
    assert sheets_of(content) == {"t": [["a"], ["3"], ["1"], ["2"]]}


def test_views_virtual_tables_and_computed_columns_are_not_run():
    script = """
        CREATE VIEW endless AS
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;
        CREATE TRIGGER wipe AFTER INSERT ON t BEGIN DELETE FROM t; END;
        ALTER TABLE t ADD COLUMN doubled AS (2 * a);
        ANALYZE;
        PRAGMA writable_schema = ON;
        INSERT INTO sqlite_master
            VALUES ('table', 'outside', 'outside', 0, 'CREATE VIRTUAL TABLE outside USING csv(a)');
    """
    content = database(script, t=[["a"], [3]])
    assert sheets_of(content) == {"t": [["a"], ["3"]]}
    assert [one.code for one in read(content, sheet="endless").findings] == ["sheet-unknown"]


def test_a_database_that_kept_a_write_ahead_log_is_read(tmp_path):
    path = tmp_path / "votes.db"
    path.write_bytes(database(votes=LONG))
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA journal_mode = WAL").fetchone() == ("wal",)
    assert sheets_of(path.read_bytes()) == {"votes": as_texts(LONG)}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (database(votes=LONG)[:5000], "file-damaged"),
        (database(votes=LONG[:1] + LONG[1:] * 9)[:-4096], "file-damaged"),
        (database(votes=LONG[:1]), "file-empty"),
    ],
    ids=["part of a page missing", "a page missing", "no rows"],
)
def test_a_database_without_votes_gets_one_finding(content, code):
    assert [one.code for one in read(content).findings] == [code]


@pytest.mark.parametrize(("limit", "most"), [("SHEET_CELLS", 437), ("SHEETS", 1), ("COLUMNS", 2)])
def test_the_limits_hold(monkeypatch, limit, most):
    monkeypatch.setattr(limits, limit, most)
    assert [one.code for one in read(database(a=LONG, b=LONG)).findings] == ["too-large"]
