"""Which of a folder's jobs get child runs."""

from collections.abc import Mapping, Sequence

from acga.store import RunRecord
from acga.tracking.recorded import recorded_tracking

MAX_NESTED_RUNS = 500


def planned_nesting(
    records: Sequence[RunRecord], asked: Mapping[str, str]
) -> tuple[dict[str, str], str | None]:
    """What to nest each job by, or else why none is. Jobs not `asked` follow their record."""
    plan = {}
    count = instances = 0
    for record in records:
        by = asked.get(record.id) or recorded_tracking(record).get("nested")
        if by in ("instance", "replication"):
            plan[record.id] = by
            instances += len(record.instances)
            count += len(record.instances) * (record.replications if by == "replication" else 1)
    if count <= MAX_NESTED_RUNS:
        return plan, None
    advice = "Use fewer jobs or instances, in an output folder of their own."
    if instances <= MAX_NESTED_RUNS:
        advice = f"Nesting by instance would make {instances:,}."
    return {}, (
        f"Nested MLflow runs were skipped: this folder would have {count:,}, and the limit is "
        f"{MAX_NESTED_RUNS}. Each job still has its own run. {advice}"
    )
