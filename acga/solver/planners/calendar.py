"""An instance's times as dates."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from acga.problems.base import Origin


def moments(times: Mapping[str, list[float]], origin: Origin) -> dict[str, list[Any]]:
    """The columns on the calendar, or as they are where the file did not tie them to one."""
    start, unit = origin.start, origin.time_unit
    if start is None or unit is None:
        return dict(times)
    try:
        return {name: [_after(start, time * unit) for time in times[name]] for name in times}
    except OverflowError:  # past the year 9999
        return dict(times)


def _after(start: datetime, elapsed: timedelta) -> datetime:
    elapsed = timedelta(seconds=round(elapsed.total_seconds(), 3))
    if start.tzinfo is None:
        return start + elapsed
    return (start.astimezone(UTC) + elapsed).astimezone(start.tzinfo)  # clocks may have changed
