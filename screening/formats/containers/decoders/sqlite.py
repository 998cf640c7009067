"""An SQLite database, whose tables are sheets. No view, trigger or expression in it is run."""

import sqlite3

from .sheets import Sheet, ValueCodes, check_room

# A view and a virtual table have no page of their own.
_TABLES = """
    SELECT name FROM sqlite_master
    WHERE type = 'table' AND rootpage > 0 AND substr(name, 1, 7) != 'sqlite_'
"""
_COMPUTED_WHEN_READ = 2
_READING = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_PRAGMA)


class Database:
    """A copy in memory of the database in `content`; see `Book`."""

    def __init__(self, content: bytes) -> None:
        _check_length(content)
        self._connection = sqlite3.connect(":memory:")
        # Bytes 18 and 19 may call for a write-ahead log, which a database in memory cannot have.
        self._connection.deserialize(b"".join((content[:18], b"\1\1", memoryview(content)[20:])))
        # As bytes, a text in a wrong encoding costs only its own letters.
        self._connection.text_factory = bytes
        for setting in ("trusted_schema = OFF", "cell_size_check = ON", "query_only = ON"):
            self._connection.execute(f"PRAGMA {setting}")
        self.names = [name.decode() for (name,) in self._connection.execute(_TABLES)]
        self._connection.set_authorizer(_only_reading)
        self.unread: list[str] = []

    def read(self, index: int, room: int) -> Sheet | None:
        """Return the table at `index` under its columns' names, or None if it has no rows."""
        execute, table = self._connection.execute, _quoted(self.names[index])
        header = [
            name.decode()
            for _, name, *_, hidden in execute(f"PRAGMA table_xinfo({table})")
            if hidden != _COMPUTED_WHEN_READ
        ]
        # By way of an index, the rows would come in another order than they were written in.
        source = f"FROM {table} NOT INDEXED"
        (rows,) = execute(f"SELECT count(*) {source}").fetchone()
        if not rows:
            return None
        check_room(rows + 1, len(header), room)
        codes = ValueCodes()
        cells = codes.encode([header])
        cells += codes.encode(execute(f"SELECT {', '.join(map(_quoted, header))} {source}"))
        width = len(header)
        return Sheet(len(cells) // width, width, width, codes.texts(), cells.tobytes())


def _check_length(content: bytes) -> None:
    """Refuse a file that ends within a page, whose rest SQLite would take to be zeros."""
    stated = int.from_bytes(content[16:18])
    if len(content) % (65536 if stated == 1 else stated):
        raise ValueError("The database is cut short.")


def _only_reading(
    action: int, _table: str | None, detail: str | None, _database: str | None, view: str | None
) -> int:
    counting = action == sqlite3.SQLITE_FUNCTION and detail == "count"
    allowed = view is None and (action in _READING or counting)
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
