"""Reading revisions and the versions of rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from fatiguedb.model.changes import changed_columns, describe_change
from fatiguedb.model.curation import LogEntry, Revision
from fatiguedb.model.records import Record
from fatiguedb.store.backends.reader import Reader, Row
from fatiguedb.store.schema.names import has_table, stored_kinds, table_of
from fatiguedb.store.schema.rows import from_row


def read_revisions(reader: Reader, last: int) -> dict[int, Revision]:
    sizes: Counter[int] = Counter()
    every_row = " UNION ALL ".join(f"SELECT revision FROM {table_of(kind)}" for kind in stored_kinds(reader))
    for row in reader.fetch(f"SELECT revision, count(*) AS size FROM ({every_row}) AS versions GROUP BY revision"):
        sizes[row["revision"]] = row["size"]
    rows = reader.fetch("SELECT * FROM revisions WHERE number <= ? ORDER BY number", last)
    return {
        row["number"]: Revision.model_validate(row | {"needs": needs_of(row), "rows": sizes[row["number"]]})
        for row in rows
    }


def released_in(reader: Reader, revision: int) -> list[Record]:
    query = "SELECT * FROM {} WHERE revision = ? ORDER BY ordinal"
    return [
        from_row(kind, row)
        for kind in stored_kinds(reader)
        for row in reader.fetch(query.format(table_of(kind)), revision)
    ]


def record_log(reader: Reader, kind: type[Record], ids: Sequence[str], last: int) -> list[LogEntry]:
    query = f"SELECT * FROM {table_of(kind)} WHERE id = ? AND revision <= ? ORDER BY revision"
    revisions = read_revisions(reader, last)
    entries = []
    for record_id in ids:
        before = None
        for row in reader.fetch(query, record_id, last):
            after = from_row(kind, row)
            entries.append(LogEntry(revision=revisions[row["revision"]], change=describe_change(before, after)))
            before = after
    return sorted(entries, key=lambda entry: entry.revision.number)


def bundled_versions(reader: Reader, kind: type[Record], last: int) -> dict[str, Record]:
    """By id, each row as the program last supplied it, whatever the company has made of it since."""
    if not has_table(reader, kind):
        return {}
    rows = reader.fetch(
        f"SELECT versions.*, bundled FROM {table_of(kind)} AS versions JOIN revisions ON number = revision "
        f"WHERE revision <= ? AND id IN (SELECT id FROM {table_of(kind)} JOIN revisions ON number = revision "
        "WHERE bundled) ORDER BY ordinal, revision",
        last,
    )
    supplied: dict[str, Record] = {}
    previous: dict[str, Record] = {}
    for row in rows:
        record = from_row(kind, row)
        if row["bundled"]:
            # Only what it changed: an update that completes a row leaves the company's remarks in it.
            old = supplied.get(record.id)
            news = {name: vars(record)[name] for name in changed_columns(previous[record.id], record)} if old else {}
            supplied[record.id] = old.model_copy(update=news) if old else record
        previous[record.id] = record
    return supplied


def superseded_versions(reader: Reader, kind: type[Record], last: int) -> dict[str, list[tuple[Record, int]]]:
    """By id, the versions before the present one, oldest first, each with the revision that replaced it."""
    if not has_table(reader, kind):
        return {}
    rows = reader.fetch(
        f"SELECT * FROM {table_of(kind)} WHERE revision <= ? AND id IN "
        f"(SELECT id FROM {table_of(kind)} GROUP BY id HAVING count(*) > 1) ORDER BY ordinal, revision",
        last,
    )
    versions: dict[str, list[tuple[Record, int]]] = {}
    for old, new in pairwise(rows):
        if old["id"] == new["id"]:
            versions.setdefault(old["id"], []).append((from_row(kind, old), new["revision"]))
    return versions


def changed_since(reader: Reader, kind: type[Record], revision: int) -> dict[str, str]:
    """By id, the last revision after `revision` to have changed a row, in words."""
    if not has_table(reader, kind):
        return {}
    rows = reader.fetch(
        f"SELECT id, number, author, message FROM {table_of(kind)} JOIN revisions ON number = revision "
        "WHERE revision > ? ORDER BY number",
        revision,
    )
    return {row["id"]: f"revision {row['number']} by {row['author']} ({row['message']})" for row in rows}


def needs_of(revision: Row) -> str:
    return revision.get("needs") or "0.1.0"


def is_bundled(reader: Reader, revision: int) -> bool:
    return bool(reader.fetch("SELECT number FROM revisions WHERE bundled AND number = ?", revision))
