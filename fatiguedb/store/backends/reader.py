"""Queries through the bare driver: importing SQLAlchemy would double the time of a `check`."""

import os
import re
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, NoReturn

from fatiguedb.errors import UnavailableError
from fatiguedb.store.backends.database import PATIENCE_SECONDS, Database

Row = dict[str, Any]
Parameters = tuple[str | int, ...]

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class Reader:
    """One connection for all threads. It opens on demand, so it outlives `close`, a fork and a lost database."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.patience: float = PATIENCE_SECONDS
        self._lock = threading.Lock()
        self._connection: Any = None
        self._opened_for: tuple[int, Hashable] | None = None
        self._thread = threading.local()
        self._hasty: Reader | None = None

    def fetch(self, query: str, *parameters: str | int) -> list[Row]:
        """The rows of a SELECT that marks its parameters with '?'."""
        if parameters and any(isinstance(value, str) and _UNSTORABLE.search(value) for value in parameters):
            return []
        query = query.replace("?", self.database.placeholder)
        try:
            rows: list[Row] = (getattr(self._thread, "fetch", None) or self._fetch_in_turn)(query, parameters)
        except self.database.driver_error as error:
            raise self.database.explain(error) from None
        return rows

    def through(self, connection: Any) -> AbstractContextManager[None]:
        """This thread reads on the writer's connection: a pooler may have no second one to give the lock's holder."""
        return self._fetching_by(partial(_rows, connection))

    def without_waiting(self) -> AbstractContextManager[None]:
        """This thread gets UnavailableError at once, where it would have to wait for a lock or the network."""
        if self._hasty is None:
            self._hasty = Reader(self.database)
            self._hasty.patience = 0
        if self.database.dialect != "sqlite":
            return self._fetching_by(self._too_slow)
        return self._fetching_by(self._hasty._fetch_in_turn)

    @contextmanager
    def _fetching_by(self, fetch: Callable[[str, Parameters], list[Row]]) -> Iterator[None]:
        self._thread.fetch = fetch
        try:
            yield
        finally:
            self._thread.fetch = None

    def _too_slow(self, *_: object) -> NoReturn:
        raise UnavailableError(f"The library {self.database.shown} is busy or locked. Try again shortly.")

    def _fetch_in_turn(self, query: str, parameters: Parameters) -> list[Row]:
        if not self._lock.acquire(timeout=self.patience):
            self._too_slow()
        try:
            return self._fetch_or_reconnect(query, parameters)
        except self.database.driver_error:
            self._disconnect()
            raise
        finally:
            self._lock.release()

    def table_names(self) -> set[str]:
        return {name for row in self.fetch(self.database.table_names_query) for name in row.values()}

    def close(self) -> None:
        with self._lock:
            self._disconnect()
        if self._hasty:
            self._hasty.close()

    def _fetch_or_reconnect(self, query: str, parameters: Parameters) -> list[Row]:
        identity = self.database.identity()
        if self._opened_for == (os.getpid(), identity):
            try:
                return _rows(self._connection, query, parameters)
            except self.database.driver_error:
                if not getattr(self._connection, "closed", False):  # closed: the server may only have restarted
                    raise
        self._disconnect()
        if identity is None:
            raise UnavailableError(f"The library {self.database.shown} is gone. Check the disk or share.")
        self._connection = self.database.connect(patience=self.patience)
        self._opened_for = (os.getpid(), identity)
        return _rows(self._connection, query, parameters)

    def _disconnect(self) -> None:
        # A forked child must not hang up on its parent's connection.
        if self._opened_for is not None and self._opened_for[0] == os.getpid():
            self._connection.close()
        self._connection = self._opened_for = None


def _rows(connection: Any, query: str, parameters: Parameters) -> list[Row]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
