"""What the user has written, in a private SQLite file.

Every change is one transaction, so a crash loses nothing that was saved, and commands may change the
file while the daemon is adding to it.
"""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction.factory import identify, installed
from emgd.system.person import Person

VERSION = 1
LIMIT = 2_000_000
"""Characters kept for each language: the newest, and typed text before text from files."""

_TEXT = "ifnull(CAST(text AS TEXT), '')"  # in a damaged file, a column may hold anything
_SCHEMA = (
    """CREATE TABLE messages (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        language TEXT NOT NULL, typed INTEGER NOT NULL, text TEXT NOT NULL
    )""",
    "CREATE TABLE revision (number INTEGER NOT NULL)",
    "INSERT INTO revision VALUES (0)",
    f"PRAGMA user_version = {VERSION}",
)


@dataclass
class Draft:
    """A message that is saved again and again as it grows."""

    row: int | None = None
    saved: str = ""
    forgotten: int = 0
    """The length of its beginning, if `forget` has had that: it must not be written back."""


class History:
    """The learned text, which all of a person's keyboards share. By default it is the computer's owner's."""

    def __init__(self, path: Path | None = None, person: Person | None = None) -> None:
        self.path = path or (person or Person()).folder("prediction") / "learned.sqlite"

    def messages(self, language: str, but: Draft | None = None) -> Iterator[str]:
        """The oldest first, leaving out the one that is saved as `but`."""
        if self.path.exists():
            with self._open() as db:
                query = f"SELECT {_TEXT} FROM messages WHERE language = ? AND id IS NOT ? ORDER BY id"
                yield from (
                    text for (text,) in (db.execute(query, (language, but and but.row)) if db else ())
                )

    def revision(self) -> int:
        """Changes with every `learn` and `forget`."""
        if not self.path.exists():
            return 0
        with self._open() as db:
            return int(db.execute("SELECT total(number) FROM revision").fetchone()[0]) if db else 0

    def save(self, language: str, draft: Draft, text: str) -> None:
        """Store `text` in place of what `draft` held before."""
        row, forgotten = draft.row, min(draft.forgotten, len(text))
        with self._change() as db:
            removed = db.execute(
                "DELETE FROM messages WHERE id = ? AND text = ?", (row, draft.saved)
            ).rowcount
            if row is not None and not removed:
                forgotten += len(draft.saved)
            text = text[forgotten:]
            row = (
                db.execute("INSERT INTO messages VALUES (NULL, ?, 1, ?)", (language, text)).lastrowid
                if text
                else None
            )
        draft.row, draft.saved, draft.forgotten = row, text, forgotten

    def learn(self, messages: Iterable[tuple[str, str]]) -> int:
        """Add messages from a file. Gives the number of older ones that had to make room."""
        with self._change() as db:
            db.executemany("INSERT INTO messages VALUES (NULL, ?, 0, ?)", messages)
            db.execute("UPDATE revision SET number = number + 1")
            return _trim(db)

    def trim(self) -> None:
        """Drop the oldest text beyond the limit."""
        if self.path.exists():
            with self._change() as db:
                _trim(db)

    def forget(self, words: Iterable[str] | None = None) -> int:
        """Cut these words or phrases out of every message, or forget all. Gives the messages changed."""
        if not self.path.exists():
            return 0
        with self._change() as db:
            db.execute("UPDATE revision SET number = number + 1")
            if words is None:
                return db.execute("DELETE FROM messages").rowcount
            pattern = re.compile(
                "|".join(_pattern(word) for word in words if word.strip()) or "(?!)", re.IGNORECASE
            )
            rows = db.execute(f"SELECT id, {_TEXT} FROM messages")
            changes = [(pattern.sub("\n", text), row) for row, text in rows if pattern.search(text)]
            db.executemany("UPDATE messages SET text = ? WHERE id = ?", changes)
            return len(changes)

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection | None]:
        """For reading. None if nothing was ever stored."""
        with self._connect() as db:
            yield db if self._version(db) else None

    @contextmanager
    def _change(self) -> Iterator[sqlite3.Connection]:
        with self._connect() as db:
            db.execute("PRAGMA secure_delete = ON")
            db.execute("BEGIN IMMEDIATE")
            if not self._version(db):
                for statement in _SCHEMA:
                    db.execute(statement)
            yield db
            db.execute("COMMIT")

    @contextmanager
    def _connect(self) -> Iterator[sqlite3.Connection]:
        check_disk = _("check that the disk has space and that you may write there.")
        try:
            if not self.path.exists():
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self.path.touch(0o600)
            with closing(sqlite3.connect(self.path, timeout=20, isolation_level=None)) as db:
                yield db
        except OSError as error:
            raise EmgdError(error.strerror, remedy=check_disk, place=self.path) from error
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR)
            if isinstance(error, sqlite3.OperationalError) and code != sqlite3.SQLITE_ERROR:
                raise EmgdError(str(error), remedy=check_disk, place=self.path) from error
            # Without its cause, which may quote what was typed.
            cause = _("the learned words are damaged")
            raise EmgdError(cause, remedy=_("restore the file, or move it away."), place=self.path) from None

    def _version(self, db: sqlite3.Connection) -> int:
        version: int = db.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION:
            cause = _("these learned words are from a newer emgd")
            raise EmgdError(cause, remedy=_("update emgd."), place=self.path)
        return version


def _trim(db: sqlite3.Connection) -> int:
    return db.execute(
        """DELETE FROM messages WHERE id IN (
            SELECT id FROM (
                SELECT id, sum(length(text)) OVER (PARTITION BY language ORDER BY typed DESC, id DESC) AS kept
                FROM messages
            ) WHERE kept > ?
        )""",
        (LIMIT,),
    ).rowcount


def _pattern(word: str) -> str:
    word = word.strip().replace("’", "'")
    return identify(word, installed()).pattern(word)
