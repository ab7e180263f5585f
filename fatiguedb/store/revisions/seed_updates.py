"""What this program's seeds would change in a library, sparing whatever the company has made its own."""

from collections.abc import Iterator, Sequence

from fatiguedb.errors import FatigueError, listed
from fatiguedb.model.catalog import Catalog, differs_in_substance
from fatiguedb.model.changes import DESCRIPTIVE, changed_columns
from fatiguedb.model.proposal import Proposal
from fatiguedb.model.records import TABLES, Record, Source
from fatiguedb.model.records.parent import Finish, Fit
from fatiguedb.model.records.policy import Coefficient
from fatiguedb.model.records.references import needs, offered_by, offers
from fatiguedb.model.records.weld import Category, Detail
from fatiguedb.names import name_key
from fatiguedb.store.backends.reader import Reader
from fatiguedb.store.revisions.integrity import answers_to, identity_of
from fatiguedb.store.revisions.reading import bundled_versions
from fatiguedb.version import __version__, is_later


def propose_update(reader: Reader, catalog: Catalog, seeds: Sequence[Record]) -> Proposal:
    _refuse_older_seeds(reader)
    proposal = Proposal()
    dropped: list[Record] = []
    completed: list[Record] = []
    for kind in TABLES.values():
        supplied = bundled_versions(reader, kind, catalog.revision)
        current = {row.id: row for row in catalog.rows(kind)}
        wanted = {seed.id: seed for seed in seeds if type(seed) is kind}
        own = {claim: row for row in catalog.live(kind) if row != supplied.get(row.id) for claim in _claims(row)}
        added = {claim: row for claim, row in own.items() if row.id not in supplied}
        for seed in wanted.values():
            if seed in (supplied.get(seed.id), current.get(seed.id)):
                continue
            is_edited = current.get(seed.id) != supplied.get(seed.id)
            rivals = (added[claim] for claim in _claims(seed, wide=True) if claim in added and seed.id not in supplied)
            if kept := current[seed.id] if is_edited else own.get(identity_of(seed)) or next(rivals, None):
                if is_edited and (fuller := _completed(kept, supplied.get(seed.id), seed)):
                    completed.append(kept := fuller)
                _note_kept(proposal, kept, seed)
            else:
                proposal.records.append(seed)
        dropped += [row for row in catalog.live(kind) if row.id not in wanted and row == supplied.get(row.id)]
    if completed:
        proposal.records += completed
        proposal.notes.append(
            "Rows that you only verified or annotated keep their values and status, and gain the bundled values that "
            f"they lacked: {listed((row.id for row in completed), 4)}."
        )
    _withdraw_unneeded(proposal, catalog, dropped)
    return proposal


def _completed(row: Record, supplied: Record | None, seed: Record) -> Record | None:
    """Verifying a row must not keep a later bound, such as a size effect, from it.

    None if the seed also changes one of its values: old and new numbers may not belong together.
    """
    if supplied is None or row.withdrawn or differs_in_substance(supplied, row):
        return None
    names = set(changed_columns(row, seed)) - DESCRIPTIVE - {"assumed_for"}
    is_lacking = all((value := vars(row)[name]) is False or value in (None, ()) for name in names)
    return row.model_copy(update={name: vars(seed)[name] for name in names}) if names and is_lacking else None


def _claims(row: Record, *, wide: bool = False) -> Iterator[tuple[object, ...]]:
    """What a row answers to. With `wide`, also what a row for every edition would, which this one outranks."""
    if row.identity:
        yield identity_of(row)
    if wide and isinstance(row, Finish | Fit | Coefficient):
        yield identity_of(row.model_copy(update={"edition": None}))
    if isinstance(row, Detail):
        yield from ((row.code, name_key(name)) for name in (row.detail, *row.aliases))
    if isinstance(row, Category):
        yield from answers_to(row)


def _note_kept(proposal: Proposal, kept: Record, seed: Record) -> None:
    names = [name for name in changed_columns(kept, seed) if name not in {"id", "withdrawn"}]
    offered = ", ".join(f"{name} {getattr(seed, name)}" for name in names)
    news = f"The bundled row now has {offered}." if names else "The bundled row agrees with it."
    if kept.table == "materials" and not kept.withdrawn:
        news += " It keeps its names too, even against newly bundled minimum values; `materials list` shows those."
    proposal.warn("edit-kept", f"{kept.table} {kept.id} stays as the company has it. {news}")


def _withdraw_unneeded(proposal: Proposal, catalog: Catalog, dropped: Sequence[Record]) -> None:
    """A row that is no longer bundled stays while another still names it."""
    reason = f"No longer among the bundled data of fatiguedb {__version__}."
    leaving = list(dropped)
    while True:
        withdrawals = [row.model_copy(update={"withdrawn": reason}) for row in leaving]
        after = catalog.with_changes([*proposal.records, *withdrawals])
        live = [row for kind in TABLES.values() for row in after.live(kind)]
        missing = {target for row in live for _, target in needs(row)} - offered_by(live)
        staying = [row for row in leaving if any(target in missing for target, _ in offers(row))]
        if not staying:
            proposal.records += withdrawals
            return
        leaving = [row for row in leaving if row not in staying]
        proposal.notes += [
            f"{row.table} {row.id} is no longer bundled, but stays since it is in use."
            for row in staying
            if not isinstance(row, Source)
        ]


def _refuse_older_seeds(reader: Reader) -> None:
    (last,) = reader.fetch("SELECT version FROM revisions WHERE bundled ORDER BY number DESC LIMIT 1")
    if is_later(last["version"], __version__):
        raise FatigueError(
            f"The library has the bundled data of fatiguedb {last['version']}, and this is {__version__}, "
            "so an update would go backwards. Install the newer version."
        )
