// Draws the charts that cmms/core/charts.py describes.
import { loadScript } from "./scripts.js";

const LABEL_PIXELS = 56;
const NAME_PIXELS = 130;
const PALETTE = ["accent", "second", "info", "fourth", "fifth", "bad"];
const charts = () => document.querySelectorAll("[data-chart]");
const specs = new WeakMap();

export async function drawCharts() {
  if (!charts().length) return;
  await loadScript(document.body.dataset.plotly);
  const style = getComputedStyle(document.documentElement);
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  for (const element of charts()) {
    if (!specs.has(element)) specs.set(element, JSON.parse(element.querySelector("script").textContent));
    const spec = specs.get(element);
    const traces = spec.series.map((series, index) => trace(series, index, colour));
    const upright = { data: traces, layout: layout(spec, colour, element.clientWidth) };
    const figure = namesAreCrowded(spec, element.clientWidth) ? onItsSide(upright) : upright;
    Plotly.react(element, { ...figure, config: { responsive: true, displayModeBar: false } });
  }
}

// Plotly slants crowded names, and drops those that then leave the chart. Beside lying bars each has a line of its own.
function namesAreCrowded({ x: { ticks, title }, series: [first, ...others] }, width) {
  const areNamedBars = first?.style === "bars" && !others.length && !title && ticks.length === first.x.length;
  return areNamedBars && width / ticks.length < NAME_PIXELS && ticks.some(([, name]) => name.length > 8);
}

function onItsSide({ data, layout }) {
  return {
    data: data.map((bars) => ({ ...bars, x: bars.y, y: bars.x, orientation: "h" })),
    layout: { ...layout, xaxis: layout.yaxis, yaxis: { ...layout.xaxis, autorange: "reversed", showgrid: false } },
  };
}

export function dropCharts() {
  if (window.Plotly) charts().forEach((element) => Plotly.purge(element));
}

function trace({ name, style, x, y, yHigh, notes, colour: place }, index, colour) {
  const paint = colour(place < 0 ? "control-line" : PALETTE[place % PALETTE.length]);
  const hover = notes.length ? { text: notes, hoverinfo: "text" } : { hoverinfo: "x+y+name" };
  const looks = {
    line: { mode: "lines", line: { color: paint, width: 2.5 } },
    bars: { type: "bar", textposition: "none", marker: { color: paint } },
    dashed: { mode: "lines", line: { color: place > 0 ? paint : colour(!place && index % 2 ? "warning" : "muted"), width: 1.5, dash: "dash" } },
    points: { mode: "markers", marker: { color: place ? paint : colour("text"), size: x.length > 100 ? 4 : 7, opacity: 0.75 } },
    optimum: { mode: "markers", marker: { color: paint, size: 14, line: { color: colour("surface"), width: 2 } } },
    band: {
      x: [...x, ...[...x].reverse()],
      y: [...y, ...[...yHigh].reverse()],
      mode: "none",
      fill: "toself",
      fillcolor: `rgba(${colour("accent-rgb")}, 0.16)`,
      hoverinfo: "skip",
    },
  };
  return { type: "scatter", name, x, y, ...hover, ...looks[style] };
}

// Round values on a logarithmic axis, as many as have room for their labels.
function logTicks(values, room) {
  const positive = values.filter((value) => value > 0);
  const decades = Math.log10(Math.max(...positive) / Math.min(...positive));
  const perDecade = room / LABEL_PIXELS / decades;
  if (decades < 1) return { nticks: Math.floor(room / LABEL_PIXELS), minorloglabels: "complete" };
  return perDecade >= 3 ? { dtick: "D2", minorloglabels: "complete" } : { dtick: Math.ceil(1 / perDecade) };
}

function layout(spec, colour, width) {
  const axis = ({ title, logarithmic, fromZero, limits, ticks, tickFormat }, values, room) => ({
    title: { text: title, standoff: 8 },
    type: logarithmic ? "log" : "linear",
    rangemode: fromZero ? "tozero" : "normal",
    ...(limits && { range: logarithmic ? limits.map(Math.log10) : limits }),
    ...(ticks.length && { tickvals: ticks.map(([value]) => value), ticktext: ticks.map(([, label]) => label) }),
    ...(logarithmic && !ticks.length && logTicks(values, room)),
    tickformat: tickFormat || ",~r",
    hoverformat: tickFormat || ",.3~r",
    gridcolor: colour("line"),
    ticklabelstandoff: 6,
    zeroline: false,
    automargin: true,
    fixedrange: true,
  });
  return {
    xaxis: axis(spec.x, spec.series.flatMap(({ x }) => x), width - 80),
    yaxis: axis(spec.y, spec.series.flatMap(({ y }) => y), 400),
    separators: spec.separators,
    font: { family: getComputedStyle(document.body).fontFamily, color: colour("muted"), size: 12 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    margin: { l: 12, r: 16, t: 12, b: 12 },
    showlegend: spec.series.length > 1,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    dragmode: false,
    barmode: "overlay",
    bargap: 0.1,
  };
}
