// What Plotly draws. It gets only what is in view, so that long plans stay quick.

// Above so many bars of one kind, only one is drawn for each cell of a few pixels.
const MAX_BARS = 2000;

// A frame has the times and the rows in view, and how many pixels one of each takes.

function frameOf(times, rows, width, height, cell) {
  const [perTime, perRow] = [width / (times[1] - times[0]), height / (rows[1] - rows[0])];
  return { times, rows, perTime, perRow, cell };
}

// The bars in view, cut to fit it.
function inView({ jobs, rows, left, right }, frame) {
  const [[low, high], [top, bottom]] = [frame.times, frame.rows];
  const bars = [];
  left.forEach((begin, bar) => {
    const row = rows?.[bar] ?? (top + bottom) / 2;
    if (right[bar] < low || begin > high || row < top || row > bottom) return;
    const from = Math.max(begin, low);
    bars.push({ job: jobs?.[bar], row, from, length: Math.min(right[bar], high) - from });
  });
  if (bars.length <= MAX_BARS) return bars;
  const cells = new Map();
  // Where bars share a row, a cell goes to the one on its edge, or the last kind would hide all.
  const sharesRows = (!hasJobRows || !rows) && left !== right;
  const cellAt = (time) => Math.floor((time * frame.perTime) / frame.cell);
  for (const bar of bars) {
    if (sharesRows && cellAt(bar.from) === cellAt(bar.from + bar.length)) continue;
    const pixels = [bar.row * frame.perRow, bar.from * frame.perTime, bar.length * frame.perTime];
    cells.set(pixels.map((value) => Math.floor(value / frame.cell)).join(), bar);
  }
  const least = frame.cell / frame.perTime;
  return [...cells.values()].map((bar) => ({ ...bar, length: Math.max(bar.length, least) }));
}

function boxes(bars, thickness, marker, least = 0) {
  const [base, y] = [bars.map((bar) => bar.from), bars.map((bar) => bar.row)];
  const x = bars.map((bar) => Math.max(bar.length, least));
  return { type: "bar", orientation: "h", base, x, y, width: thickness, marker, hoverinfo: "skip" };
}

function barTrace(series, frame, isDetailed) {
  const bars = inView(series, frame);
  const thickness = Math.max((hasJobRows ? 0.6 : 0.8) * series.thickness, 2 / frame.perRow);
  const color = bars.map((bar) => series.colours[bar.job % series.colours.length]);
  const trace = boxes(bars, thickness, { color, line: { width: 0 } }, 1.5 / frame.perTime);
  if (!isDetailed) return trace;

  const isWork = plan.work.includes(series);
  const widths = bars.map((bar) => bar.length * frame.perTime);
  const outline = (bar, index) =>
    bar.job === chosen ? 3 : !hasJobRows && widths[index] > 4 ? 0.5 : 0;
  trace.marker.line = { color: FONT.color, width: isWork ? bars.map(outline) : 0 };
  const prefix = isWork ? "" : `${series.name} before `;
  trace.hovertext = bars.map((bar) => hoverText(prefix, bar.job, bar.row));
  trace.customdata = bars.map((bar) => bar.job);
  trace.hoverinfo = "text";
  if (!isWork || hasJobRows) return trace;

  const height = thickness * frame.perRow;
  const text = bars.map((bar, index) => nameInBox(plan.jobs[bar.job], widths[index], height));
  return { ...trace, text, textposition: "inside", insidetextanchor: "middle", textfont: FONT };
}

function lineTrace(series, frame) {
  const bars = frame.perRow < 6 ? [] : inView(series, frame);
  return {
    x: bars.flatMap((bar) => [bar.from, bar.from + bar.length, null]),
    y: bars.flatMap((bar) => [bar.row, bar.row, null]),
    mode: "lines",
    line: { color: series.colours[0], width: 1.5, dash: "2px,3px" },
    hoverinfo: "skip",
  };
}

function markTrace(series, frame) {
  const marks = inView({ ...series, left: series.at, right: series.at }, { ...frame, cell: 8 });
  return {
    x: marks.map((mark) => mark.from),
    y: marks.map((mark) => mark.row - (hasJobRows ? 0 : 0.4)),
    mode: "markers",
    marker: { symbol: series.symbol, color: FONT.color, size: frame.perRow < 6 ? 3 : 8 },
    hovertext: marks.map((mark) => hoverText(`${series.name}: `, mark.job, mark.row)),
    customdata: marks.map((mark) => mark.job),
    hoverinfo: "text",
  };
}

function barTraces(frame, isDetailed) {
  const shade = { color: plan.timeOff.colour, line: { width: 0 } };
  return [
    boxes(inView(plan.timeOff, frame), frame.rows[1] - frame.rows[0], shade),
    ...[...plan.gaps, ...plan.work].map((series) => barTrace(series, frame, isDetailed)),
  ];
}

function layoutOf(frame, size, xaxis, yaxis) {
  const axis = { type: "linear", zeroline: false, gridcolor: "#ececec" };
  return {
    ...size,
    font: FONT,
    barmode: "overlay",
    showlegend: false,
    hovermode: "closest",
    hoverlabel: {
      bgcolor: "white",
      bordercolor: "#566070",
      align: "left",
      font: { ...FONT, size: 13 },
    },
    dragmode: chart.layout?.dragmode ?? "zoom",
    xaxis: { ...axis, range: [...frame.times], ...xaxis },
    yaxis: { ...axis, range: [frame.rows[1], frame.rows[0]], fixedrange: true, ...yaxis },
  };
}
