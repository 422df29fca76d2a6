"""Which of the stored versions of the user's code is the current one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from acga.store.records import VERSIONED, RunRecord


def recency(stored: Iterable[str], records: Iterable[RunRecord]) -> dict[str, int]:
    """For ids of configurations or instances, a number that is higher the later one was used.

    Those of one sweep have the same number. `stored` has the ids in the order of their first rows,
    which decides where no record has a time.
    """
    ids = list(stored)
    times = {one: place - len(ids) for place, one in enumerate(ids)}
    for record in records:
        for one in (record.config_id, *record.instances.values()):
            if record.swept_at and one in times:
                times[one] = max(times[one], record.swept_at)
    return times


def superseded_configurations(
    settings: Mapping[str, Mapping[str, Any]], records: Iterable[RunRecord]
) -> set[str]:
    """Those that use a function of which a later sweep used another version.

    `settings` is by `config_id`, in the order of their first rows.
    """
    users: dict[Hashable, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for config_id, own in settings.items():
        for role, value in own.items():
            if match := VERSIONED.fullmatch(str(value)):
                users[role, match["name"]][value].append(config_id)
    times, superseded = recency(settings, records), set()
    for versions in users.values():
        last_used = {version: max(map(times.__getitem__, ids)) for version, ids in versions.items()}
        for version, ids in versions.items():
            if last_used[version] < max(last_used.values()):
                superseded.update(ids)
    return superseded
