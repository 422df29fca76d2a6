// The ticks of the time axis, and the rows in view.

const [HOUR, DAY, WEEK] = [3600, 86400, 7 * 86400];
const A_MONDAY = 4 * DAY;
const STEPS = [1, 5, 15, 60, 300, 900, 1800, ...[1, 2, 3, 6, 12, 24, 48].map((n) => n * HOUR)];

// Plotly knows no time zones. So the axis counts real time, and its ticks follow the clocks.
function dateTicks([low, high], width) {
  const least = ((high - low) * DAY * 90) / width;
  const step = STEPS.find((seconds) => seconds >= least) ?? WEEK * Math.ceil(least / WEEK);
  const ticks = { tickvals: [], ticktext: [] };
  let lastBelow;
  plan.clockOffsets.forEach(([from, offset], index) => {
    const until = Math.min(plan.clockOffsets[index + 1]?.[0] ?? Infinity, high * DAY);
    const first = Math.ceil((Math.max(from, low * DAY) + offset - A_MONDAY) / step) * step;
    for (let clock = first + A_MONDAY; clock - offset < until; clock += step) {
      const [weekday, day, month, year, time] = new Date(clock * 1000).toUTCString().split(/,? /);
      const date = `${weekday} ${Number(day)} ${month}`;
      const [above, below] =
        step < DAY ? [time.slice(0, step < 60 ? 8 : 5), `${date} ${year}`] : [date, year];
      ticks.tickvals.push((clock - offset) / DAY);
      ticks.ticktext.push(below === lastBelow ? above : `${above}<br>${below}`);
      lastBelow = below;
    }
  });
  return ticks;
}

// Where many jobs have a row each, the rows follow the zoom.
function rowsDuring([low, high]) {
  if (!hasJobRows || !isLong) return allRows;
  const before = jobSpans.filter(([, to]) => to < low).length;
  const after = jobSpans.filter(([from]) => from <= high).length + 1;
  const spare = Math.max(12 - (after - before), 0) / 2;
  return [before + 0.4 - spare, after - 0.4 + spare];
}

function rowTicks([top, bottom], height, width) {
  const [first, last] = [
    Math.max(Math.ceil(top), 1),
    Math.min(Math.floor(bottom), rowNames.length),
  ];
  if ((bottom - top) * FONT.size > height) {
    return { tickformat: ",d", title: { text: "Position in the sequence" } };
  }
  const names = rowNames.slice(first - 1, last);
  return {
    tickvals: names.map((_, index) => first + index),
    ticktext: names.map((name) => escaped(shortened(name, width))),
  };
}
