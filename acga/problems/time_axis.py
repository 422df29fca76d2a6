"""Where a schedule's times lie along a chart."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acga.problems.calendar import DAY, MAX_YEARS
from acga.problems.plan import Origin

Points = NDArray[np.float64]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DATES = -719_000, 2_932_890  # from the year 1 to 9999
_OFFSET_SAMPLES = 2_000  # enough to meet every change of the clocks in a century


class TimeAxis:
    """A number is its own point. A date's point is the days since 1970, which ignore the clocks."""

    def __init__(self, origin: Origin, any_time: float | datetime) -> None:
        self._origin = origin
        self.calendar = origin.calendar if isinstance(any_time, datetime) else None
        self.unit = origin.unit_name
        self.reach = _DATES if self.calendar else (-np.inf, np.inf)

    @property
    def title(self) -> str:
        if not self.calendar:
            return f"Time ({self.unit}s)" if self.unit else "Time (in the processing times' unit)"
        start = self.calendar.start
        zone = getattr(start.tzinfo, "key", None) or start.tzname()
        return f"Time{f' ({zone})' if zone else ''}, from {start:%Y-%m-%d %H:%M}"

    def points(self, times: Sequence[Any]) -> Points:
        if not self.calendar:
            return np.array(times, float)
        moments = (time if time.tzinfo else time.replace(tzinfo=UTC) for time in times)
        return np.array([(moment - _EPOCH) / DAY for moment in moments])

    def worked(self, times: Sequence[Any]) -> Points:
        """The working time until each of these times, in the instance's unit."""
        if not (self.calendar and self._origin.time_unit):
            return np.array(times, float)
        unit = self._origin.time_unit
        return np.array([self.calendar.worked_until(time) / unit for time in times])

    def points_after(self, work: Points) -> Points:
        """Where so much working time has passed."""
        return self.points(list(map(self._origin.date_at, work))) if self.calendar else work

    def time_off(self, low: float, high: float) -> Points:
        """A row for each break between two points, with its beginning and its end."""
        if not (self.calendar and self.calendar.has_time_off):
            return np.empty((0, 2))
        (start,), reach = self.points([self.calendar.start]), 365 * MAX_YEARS
        breaks = self.calendar.time_off(
            self._moment(max(low, start - reach)), self._moment(min(high, start + reach))
        )
        return self.points([edge for pair in breaks for edge in pair]).reshape(-1, 2)

    def clock_offsets(self, low: float, high: float) -> list[tuple[int, float]]:
        """From which second since 1970 the clocks are how many seconds ahead of the points."""

        def offset(second: int) -> float:
            return (self._moment(second / 86_400).utcoffset() or timedelta()).total_seconds()

        samples = np.linspace(low * 86_400, high * 86_400, _OFFSET_SAMPLES).astype(int).tolist()
        offsets = [(samples[0], offset(samples[0]))]
        for before, after in pairwise(samples):
            if (new := offset(after)) != offsets[-1][1]:
                seconds = range(before, after + 1)
                change = bisect_left(seconds, True, key=lambda second: offset(second) == new)
                offsets.append((seconds[change], new))
        return offsets

    def _moment(self, point: float) -> datetime:
        moment, zone = _EPOCH + point * DAY, self.calendar and self.calendar.start.tzinfo
        return moment.astimezone(zone) if zone else moment.replace(tzinfo=None)
