"""The library behind a server: which revision a request means, and where its work runs."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from starlette.requests import ClientDisconnect, Request

from fatiguedb.api.library import Library
from fatiguedb.errors import UnavailableError
from fatiguedb.web.http.problems import RequestError, log
from fatiguedb.web.http.settings import BULK_THREADS, CALCULATING_THREADS, MOST_WAITING, SECONDS_FOR_LOCK

T = TypeVar("T")


class _Lane:
    """Threads with a bounded queue, so that an overload is refused and not stored up."""

    def __init__(self, threads: int, most_waiting: int) -> None:
        self._threads = ThreadPoolExecutor(threads)
        self._most_waiting, self._waiting = most_waiting, 0

    async def run(self, work: Callable[[], T]) -> T:
        if self._waiting >= self._most_waiting:
            raise RequestError(429, f"{self._most_waiting} such requests are waiting already. Try again shortly.")
        self._waiting += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, work)
        finally:
            self._waiting -= 1


class Service:
    """Quick, long and bulk work each have their own threads, so that none starves another."""

    def __init__(self, library: Library) -> None:
        self.library = library
        library.internal.limit_waiting(SECONDS_FOR_LOCK)
        self._without_waiting = library.internal.without_waiting
        self._quick = _Lane(CALCULATING_THREADS, 16 * MOST_WAITING)
        self._long = _Lane(CALCULATING_THREADS, MOST_WAITING)
        self._bulk = _Lane(BULK_THREADS, MOST_WAITING)
        self._is_lost = False
        self._probe: asyncio.Future[int] | None = None
        self._is_over_network = library.location.startswith("postgres")
        self._next_look: asyncio.Future[Library] | None = None
        self._looking = asyncio.Lock()

    def at(self, as_of: str | None) -> Library:
        return self.library if as_of is None else self.library.at(as_of)

    def frozen(self, as_of: str | None) -> Library:
        """For an answer made of several look-ups, which a release meanwhile must not split."""
        return self.library.at(self.library.revision if as_of is None else as_of)

    async def quickly(self, work: Callable[[], T]) -> T:
        """On the event loop, where a thread would cost more than the work; but the loop never waits for a database."""
        try:
            with self._without_waiting():
                return work()
        except UnavailableError:
            return await self._quick.run(lambda: self._unless_lost(work))

    async def quickly_at(self, as_of: str | None, work: Callable[[Library], T]) -> T:
        """Requests that wait for a database's newest revision share one look, which starts after each arrived."""
        if as_of is not None or not self._is_over_network:
            return await self.quickly(lambda: work(self.at(as_of)))
        if self._next_look is None:
            self._next_look = asyncio.ensure_future(self._look())
        library = await asyncio.shield(self._next_look)
        return await self.quickly(lambda: work(library))

    async def _look(self) -> Library:
        async with self._looking:
            self._next_look = None
            return await self._quick.run(lambda: self._unless_lost(lambda: self.frozen(None)))

    def _unless_lost(self, work: Callable[[], T]) -> T:
        if self._is_lost:  # found by a request that was ahead in the queue
            raise UnavailableError("The library cannot be reached.")
        return work()

    async def in_thread(self, work: Callable[[], T]) -> T:
        return await self._long.run(work)

    async def in_bulk(self, request: Request, work: Callable[[Callable[[], None]], T]) -> T:
        """`work` gets a function to call between its steps, which stops it once the client has gone."""
        is_abandoned = threading.Event()

        def stop_if_abandoned() -> None:
            if is_abandoned.is_set():
                raise ClientDisconnect

        async def watch() -> None:
            while (await request.receive())["type"] != "http.disconnect":
                pass
            is_abandoned.set()

        def start() -> T:
            stop_if_abandoned()
            return work(stop_if_abandoned)

        watcher = asyncio.ensure_future(watch())
        try:
            return await self._bulk.run(start)
        finally:
            watcher.cancel()

    def note_loss(self, error: UnavailableError) -> None:
        if not self._is_lost:
            log.error("%s", error)
        self._is_lost = True

    async def require_database(self) -> None:
        """While it is lost, waiting requests share one attempt to reach it, made off the event loop."""
        if not self._is_lost:
            return
        if self._probe is None or self._probe.done():
            self._probe = asyncio.ensure_future(asyncio.to_thread(lambda: self.library.at(None).revision))
        await asyncio.shield(self._probe)
        if self._is_lost:
            log.warning("The library can be reached again.")
        self._is_lost = False


def service_of(request: Request) -> Service:
    service: Service = request.scope["state"]["service"]
    return service
