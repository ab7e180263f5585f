"""The one error type that users see."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_PASSWORD = re.compile(r"(:/{1,2}[^/@\s:]{0,200}:)\S{0,500}(?=@)|(password=)[^&\s']{1,500}", re.IGNORECASE)


def without_password(text: str) -> str:
    """A library's URL that was typed where a file or a name belongs must not be echoed whole."""
    return _PASSWORD.sub(r"\1\2***", text)


class FatigueError(Exception):
    """A refusal. The message names the place, the cause and the remedy.

    `key` is the case key, column or option at fault, where there is one.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        message = without_password(message)
        super().__init__(message, key)
        self.key = key
        self.reason = message

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}" if self.key else self.reason


class OutOfRangeError(FatigueError):
    """The part cannot be, or cannot be judged, at this size; at another it may."""


class NotFoundError(FatigueError):
    """The library has no such record, draft, revision or calculation."""


class ConflictError(FatigueError):
    """The request clashes with what someone else did meanwhile."""


class NotAllowedError(FatigueError):
    """The library's policy forbids this person the step."""


class TooLargeError(FatigueError):
    """The input is past a stated limit."""


class UnavailableError(FatigueError):
    """The database cannot be reached just now."""


class NewerProgramError(FatigueError):
    """Only a later version can use this revision."""


class Fault(NamedTuple):
    place: str | None
    column: str | None
    message: str


class FaultyRowsError(FatigueError):
    """Every fault of an import. The message has them too."""

    faults: Sequence[Fault] = ()


def quoted(value: object, longest: int = 60) -> str:
    """A user's value for a message: quoted, escaped and cut short."""
    try:
        text = without_password(repr(value))
    except ValueError:  # an integer past Python's limit on digits
        return "a huge number"
    return text if len(text) <= longest else text[: longest - 3] + "..."


def listed(words: Iterable[str], most: int = 24) -> str:
    items = list(dict.fromkeys(words))
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """' Did you mean x?', or nothing where no known word is near."""
    from difflib import get_close_matches

    near = get_close_matches(word[:80].casefold(), list(known), n=3, cutoff=0.6)
    return f" Did you mean {' or '.join(near)}?" if near else ""


def attempt(work: Callable[[], T]) -> T | FatigueError:
    """The answer, or its refusal. A lost database is no answer to anything, so that is still raised."""
    try:
        return work()
    except UnavailableError:
        raise
    except FatigueError as error:
        return error


def tell(message: str) -> None:
    """Something about the library rather than an answer. It reaches standard error, unless logging is set up."""
    import logging

    logging.getLogger("fatiguedb").warning("fatiguedb: %s", message)
