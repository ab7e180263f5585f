"""A changed number must not pass under the source and status of the number that it replaces."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from fatiguedb.errors import listed
from fatiguedb.model.changes import DESCRIPTIVE, changed_columns
from fatiguedb.model.proposal import Proposal
from fatiguedb.model.records import Record, Source

_CHECKED = {"cross-checked", "verified"}


def _edited(source: str) -> str:
    return f"{source} (edited)"


class Provenance(NamedTuple):
    bundled_sources: Collection[str]
    proposal: Proposal
    deliberate: bool

    def honest(self, before: Record | None, after: Record, given: Mapping[str, Any]) -> Record:
        if before is None or isinstance(after, Source):
            return after
        meant = {name for name in ("source", "status") if self.deliberate and given.get(name)}
        if "source" not in meant and before.source == _edited(after.source):
            # The sheet that made the edit has come again, and must not undo what is done below.
            status = before.status if after.status == "cross-checked" else after.status
            after = after.model_copy(update={"source": before.source, "status": status})
        values = [name for name in changed_columns(before, after) if name not in DESCRIPTIVE]
        if not values:
            return after
        is_same_source = after.source == before.source
        if given.get("status") == "verified" and not is_same_source:
            meant.add("status")
        changes: dict[str, str] = {}
        if is_same_source and after.source in self.bundled_sources and "source" not in meant:
            changes["source"] = _edited(after.source)
        is_still_checked = after.status == before.status and after.status in _CHECKED
        if is_still_checked and "status" not in meant:
            changes["status"] = "transcribed"
        if changes:
            outcome = " and ".join(f"its {name} becomes '{value}'" for name, value in changes.items())
            remedy = "Give the source of the new value." if is_same_source else "Mark it verified once it is checked."
            self.proposal.warn("provenance", f"{after.id} changes in {listed(values)}, so {outcome}. {remedy}")
        elif is_still_checked:
            self.proposal.warn(
                "provenance", f"{after.id} changes in {listed(values)} and is again marked {after.status}."
            )
        return after.model_copy(update=changes) if changes else after
