// The chart, the strip with the whole plan above it, and the list of jobs beside it.

const MAX_LISTED = 1000;
const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  plotlyServerURL: "",
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"]],
  displayModeBar: true,
  scrollZoom: true,
  doubleClick: false,
  showTips: false,
  typesetMath: false,
};

const nameWidth = Math.min(
  rowNames.reduce((most, name) => Math.max(most, widthOf(name)), 70),
  240,
);
const height = hasJobRows
  ? Math.min(36 * rowNames.length, 560)
  : Math.min(Math.max(560 / rowNames.length, 36), 130) * rowNames.length;
const isTall = height > 600; // the time axis then goes on top, to be seen without scrolling
const margin = { l: nameWidth + 12, r: 20, t: isTall ? 76 : 28, b: isTall ? 12 : 64 };

function show([from, to]) {
  const [low, high] = plan.limits;
  const span = Math.min(Math.max(to - from, (high - low) * 1e-8), high - low);
  from = Math.min(Math.max(from, low), high - span);
  view = [from, from + span];
  element("window").style.left = `${(100 * (from - low)) / (high - low)}%`;
  element("window").style.width = `${(100 * span) / (high - low)}%`;

  const size = { width: chart.clientWidth, height: height + margin.t + margin.b, margin };
  const width = size.width - margin.l - margin.r;
  const frame = frameOf(view, rowsDuring(view), width, height, 3);
  const ticks = plan.clockOffsets ? dateTicks(view, width) : { tickformat: ",.12~g" };
  const xaxis = {
    title: { text: escaped(plan.axisTitle) },
    side: isTall ? "top" : "bottom",
    ticks: "outside",
    tickangle: 0,
    ...ticks,
  };
  const yaxis = {
    showgrid: hasJobRows,
    ticksuffix: " ",
    ...rowTicks(frame.rows, height, nameWidth),
  };
  const traces = [
    ...barTraces(frame, true),
    ...plan.lines.map((series) => lineTrace(series, frame)),
    ...plan.marks.map((series) => markTrace(series, frame)),
  ];
  return Plotly.react(chart, traces, layoutOf(frame, size, xaxis, yaxis), CONFIG);
}

function showAround(time, span = view[1] - view[0]) {
  show([time - span / 2, time + span / 2]);
}

// The times of the first view, which leave out a break at their end.
function firstJobs() {
  const [begin, { left, right }] = [plan.extent[0], plan.timeOff];
  const end = begin + readableSpan;
  const span =
    (left.find((from, at) => begin < from && from < end && end < right[at]) ?? end) - begin;
  return [begin - span / 60, begin + span + span / 60];
}

function drawStrip() {
  element("strip").hidden = !isLong;
  if (!isLong) return;
  const size = {
    width: element("strip").clientWidth,
    height: 48,
    margin: { l: 0, r: 0, t: 0, b: 0 },
  };
  const frame = frameOf(plan.limits, allRows, size.width, size.height, 4);
  const layout = layoutOf(frame, size, { visible: false }, { visible: false });
  Plotly.react("overview", barTraces(frame, false), layout, {
    ...CONFIG,
    staticPlot: true,
    displayModeBar: false,
  });
}

function followPointer(event) {
  if (!event.buttons) return;
  const { left, width } = element("strip").getBoundingClientRect();
  const [low, high] = plan.limits;
  showAround(low + ((high - low) * (event.clientX - left)) / width);
}

// Finding a job

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
const searchable = plan.jobs.map(folded);

function choose(job) {
  chosen = job;
  element("details").textContent = job === null ? "" : [plan.jobs[job], ...details(job)].join("\n");
  for (const button of element("found").children) {
    button.classList.toggle("chosen", Number(button.value) === job);
  }
}

function goTo(job) {
  choose(job);
  const [from, to] = jobSpans[job];
  showAround((from + to) / 2, Math.max(1.2 * (to - from), readableSpan));
}

// Returns the jobs whose names hold the text, those with just that name first.
function listJobs() {
  const wanted = folded(element("find").value);
  const jobs = [...searchable.keys()].filter((job) => searchable[job].includes(wanted));
  jobs.sort((a, b) => (searchable[b] === wanted) - (searchable[a] === wanted));
  const buttons = jobs.slice(0, MAX_LISTED).map((job) => {
    const properties = { textContent: plan.jobs[job], value: job, onclick: () => goTo(job) };
    return Object.assign(document.createElement("button"), properties);
  });
  element("found").replaceChildren(...buttons);
  const [listed, all] = [buttons.length, plan.jobs.length].map((count) =>
    count.toLocaleString("en"),
  );
  element("count").textContent = `${listed} of ${all} listed`;
  return jobs;
}

element("find").oninput = () => {
  const jobs = listJobs();
  if (jobs.length === 1) return goTo(jobs[0]);
  if (chosen === null) return;
  choose(null);
  show(view);
};
element("find").onkeydown = ({ key }) => key === "Enter" && element("found").firstChild?.click();
element("whole").onclick = () => show(plan.limits);
element("earlier").onclick = () => showAround(view[0] - 0.4 * (view[1] - view[0]));
element("later").onclick = () => showAround(view[1] + 0.4 * (view[1] - view[0]));
element("strip").onpointerdown = element("strip").onpointermove = followPointer;
window.onresize = () => {
  drawStrip();
  show(view);
};

listJobs();
show(isLong ? firstJobs() : plan.limits).then(() => {
  drawStrip();
  chart.on("plotly_relayout", () => show(chart.layout.xaxis.range));
  chart.on("plotly_doubleclick", () => show(plan.limits));
  chart.on("plotly_click", ({ points }) => {
    choose(points[0].customdata);
    show(view);
  });
});
