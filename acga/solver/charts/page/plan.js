// The plan that __init__.py describes, and its texts. The scripts share one scope.
"use strict";

const element = (id) => document.getElementById(id);
const plan = JSON.parse(element("plan").textContent);
const chart = element("chart");

const FONT = { family: "system-ui, sans-serif", size: 11, color: "#1c2430" };

const hasJobRows = !plan.machines.length;
const rowNames = hasJobRows ? plan.jobs : plan.machines;
const allRows = [0.4, rowNames.length + 0.6];
const readableJobs = hasJobRows ? 30 : 14; // on one machine, with room for their names
const isLong = plan.jobsPerMachine > 1.5 * readableJobs;
const readableSpan = ((plan.extent[1] - plan.extent[0]) * readableJobs) / plan.jobsPerMachine || 1;
const jobSpans = plan.jobs.map(() => [Infinity, -Infinity]);
for (const { jobs, left, right } of plan.work) {
  jobs.forEach((job, bar) => {
    const [from, to] = jobSpans[job];
    jobSpans[job] = [Math.min(from, left[bar]), Math.max(to, right[bar])];
  });
}
let view = plan.limits;
let chosen = null; // a job

// Text

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${FONT.size}px ${FONT.family}`;
const widthOf = (text) => ruler.measureText(text).width;

// Plotly reads tags and entities in every text.
const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// Cut in the middle, since long names tend to differ at an end. Empty if too little would be left.
function shortened(name, width) {
  if (widthOf(name) <= width) return name;
  const letters = [...name];
  for (let half = Math.min(letters.length >> 1, 50); half >= 2; half--) {
    const text = `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
    if (widthOf(text) <= width) return text;
  }
  return "";
}

// On one line or two. Plotly turns the text upright where that fits better.
function nameInBox(name, width, height) {
  const [along, across] = [Math.max(width, height) - 4, Math.min(width, height)];
  if (across < FONT.size + 2) return "";
  const offCentre = (at) => Math.abs(2 * at - name.length);
  const spaces = [...name.matchAll(/ /g)].map((match) => match.index);
  const [space] = spaces.sort((a, b) => offCentre(a) - offCentre(b));
  const lines = [name.slice(0, space + 1), name.slice(space + 1)];
  const hasTwo = space > 0 && across > 2.5 * FONT.size && widthOf(name) > along;
  const fitted = (hasTwo ? lines : [name]).map((line) => shortened(line, along));
  return fitted.every(Boolean) ? fitted.map(escaped).join("<br>") : "";
}

// The job's line of the schedule. Given a row, it leaves out the times on other machines.
function details(job, row) {
  return plan.columns
    .filter((column) => column.cells[job] && (!row || !column.row || column.row === row))
    .map(({ name, cells, unit }) => {
      const plural = Number(cells[job]) === 1 ? "" : "s";
      return `${name}: ${cells[job]}${unit ? ` ${unit}${plural}` : ""}`;
    });
}

function hoverText(prefix, job, row) {
  const [name, ...lines] = [prefix + plan.jobs[job], ...details(job, row)].map((line) =>
    escaped(shortened(line, 600)),
  );
  return [`<b>${name}</b>`, ...lines].join("<br>");
}
