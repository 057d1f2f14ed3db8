"""The folder of a sweep. Rows live in SQLite, which also provides the lock.

A commit is atomic, so a kill leaves whole rows only. The lock is the operating system's, so it
ends with the process and is never stale. results.csv and the report are derived from the rows.
"""

import csv
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from relax.errors import InputError, located
from relax.experiments.sweep import manifest
from relax.experiments.sweep.columns import COLUMNS, Row
from relax.files import FilePath, replacing
from relax.text import printable

JOURNAL, TABLE, REPORT, WORST = "rows.sqlite", "results.csv", "report.html", "worst"


class Folder:
    def __init__(self, path: Path, journal: sqlite3.Connection, made: manifest.Manifest) -> None:
        self.path = path
        self.manifest = made
        self._journal = journal

    def __len__(self) -> int:
        return self._journal.execute("SELECT count(*) FROM results").fetchone()[0]

    def __contains__(self, position: int) -> bool:
        found = self._journal.execute("SELECT 1 FROM results WHERE position = ?", [position])
        return found.fetchone() is not None

    def add(self, rows: Iterable[tuple[int, Row]]) -> None:
        values = [(position, row["status"], json.dumps(row)) for position, row in rows]
        with self._journal:
            self._journal.executemany("INSERT INTO results VALUES (?, ?, ?)", values)

    def forget_failures(self) -> None:
        with self._journal:
            self._journal.execute("DELETE FROM results WHERE status = 'failed'")

    def rows(self) -> Iterator[tuple[int, Row]]:
        """Each row with its position, in the plan's order."""
        found = self._journal.execute("SELECT position, data FROM results ORDER BY position")
        return ((position, json.loads(data)) for position, data in found)

    def write_table(self) -> None:
        with (
            replacing(self.path / TABLE) as scratch,
            scratch.open("w", encoding="utf-8", newline="") as file,
        ):
            table = csv.writer(file)
            table.writerow(COLUMNS)
            table.writerows([_cell(row.get(key)) for key in COLUMNS] for _, row in self.rows())


@contextmanager
def opened(path: FilePath, options: dict[str, Any]) -> Iterator[Folder]:
    """Make or resume the folder for a sweep with these options, and hold its lock."""
    folder = Path(path)
    place = printable(str(folder))
    try:
        with located(place):
            _prepare(folder, options)
        with closing(sqlite3.connect(folder / JOURNAL, timeout=0.5)) as journal:
            _lock(journal)
            with located(place):  # read again: another run may have come and gone meanwhile
                made = manifest.matching(folder, options)
                if made is None and journal.execute("SELECT 1 FROM results").fetchone():
                    raise InputError(f"it has rows but no {manifest.NAME}; choose another --out")
            for scratch in folder.glob(f".{'[0-9a-f]' * 12}.part.*"):  # left by a kill
                scratch.unlink()
            yield Folder(folder, journal, manifest.record(folder, options, made))
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise InputError(f"{place}: it is in use by another run") from None
        raise InputError(f"{place}: cannot use its {JOURNAL}: {error}") from None


def _prepare(folder: Path, options: dict[str, Any]) -> None:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError("it is a file, and --out needs a folder")
        folder.mkdir(parents=True, exist_ok=True)
        present = [name for name in (TABLE, REPORT, WORST) if (folder / name).exists()]
        if manifest.matching(folder, options) is None and present:
            raise InputError(f"its {present[0]} is not from a sweep; choose another --out")
    except OSError as error:
        raise InputError(f"cannot use it: {error.strerror or error}") from None


def _lock(journal: sqlite3.Connection) -> None:
    # Asked for once the lock is ours. Set earlier, two runs that start together could each keep
    # a shared lock and refuse the other.
    journal.execute("BEGIN EXCLUSIVE")
    journal.execute("PRAGMA locking_mode = EXCLUSIVE")
    journal.execute("PRAGMA cache_size = -256")
    journal.execute(
        "CREATE TABLE IF NOT EXISTS results (position INTEGER PRIMARY KEY, status, data)"
    )
    journal.commit()


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front.

    >>> _cell("=1+1"), _cell(-1.5)
    ("'=1+1", -1.5)
    """
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
