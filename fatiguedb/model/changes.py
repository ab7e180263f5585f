"""How one version of a record differs from another."""

from collections.abc import Iterable
from typing import Any

from fatiguedb.model.catalog import Catalog
from fatiguedb.model.curation import Action, Change, Difference
from fatiguedb.model.records import Record

DESCRIPTIVE = {
    *("source", "status", "notes", "withdrawn", "name", "condition", "form", "aliases", "edition_aliases"),
    *("preferred", "title", "description", "keywords", "reason", "position"),
}


def changed_columns(before: Record, after: Record) -> list[str]:
    old = vars(before)
    return [name for name, value in vars(after).items() if value != old[name]]


def describe_change(before: Record | None, after: Record) -> Change:
    action: Action
    old: dict[str, Any] = {}
    if before is None:
        action = "added"
        names = [name for name, value in vars(after).items() if name != "id" and _says_something(after, name, value)]
    else:
        old, names = vars(before), changed_columns(before, after)
        is_same_state = (before.withdrawn is None) == (after.withdrawn is None)
        action = "changed" if is_same_state else "withdrawn" if after.withdrawn else "restored"
    differences = [Difference(name=name, before=old.get(name), after=getattr(after, name)) for name in names]
    return Change(table=after.table, id=after.id, action=action, differences=differences)


def _says_something(record: Record, name: str, value: object) -> bool:
    if value is False:
        return type(record).model_fields[name].default is not False
    return value is not None and value != ()


def describe_changes(catalog: Catalog, records: Iterable[Record]) -> list[Change]:
    return [describe_change(catalog.get(type(record), record.id), record) for record in records]
