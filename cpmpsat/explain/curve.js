
// A budget's page: the curve of moves, or seconds, against containers cleared, and the choice of a point and a bay.
const chart = byId("curve"), points = data.points;
const NO_MOVES = { moves: [], ends: [] };
let due = data.reached;  // how many of the points are cleared

function planOf(bay) {
  const serving = bay.plans.filter((plan) => plan.due >= due);
  return due === 0 ? NO_MOVES : serving.reduce((best, plan) => (best && best.cost <= plan.cost ? best : plan), null);
}

function choose(count) {
  due = count;
  const plans = data.bays.map(planOf), bay = byId("choice").selectedIndex, point = points[due - 1];
  data.bays.forEach(({ name }, b) => {
    byId("choice").options[b].textContent = `${name}: ${plans[b] ? `${plans[b].moves.length} moves` : "no plan"}`;
  });
  byId("deadline").selectedIndex = due - 1;
  chart.querySelectorAll(".point").forEach((dot, i) => dot.classList.toggle("chosen", i === due - 1));
  const proof = point?.status === "bounded" ? "bounds only" : "certified";
  byId("point").textContent = data.curve && point
    ? `Through ${point.name}: ${point.containers} containers. ${data.unit === "moves" ? "Moves" : "Seconds"}: ${point.text} (${proof}).` : "";
  const { moves, ends } = plans[bay] ?? NO_MOVES;
  show({ ...data.bays[bay], due, moves, ends, arrows: [], marked: [] });
}

// Round numbers from 0 up to `most` or just beyond.
function ticks(most) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 6)));
  const stride = [1, 2, 5, 10].map((n) => n * power).find((n) => most / n <= 6);
  return Array.from({ length: Math.ceil(most / stride) + 1 }, (_, i) => i * stride);
}

function drawCurve() {
  const [left, right, top, bottom] = [52, 688, 14, 214];
  const across = ticks(points.at(-1).containers);
  const up = ticks(points.reduce((most, point) => Math.max(most, point.upper ?? point.lower ?? 0), 1));
  const x = (count) => left + (count / across.at(-1)) * (right - left);
  const y = (moves) => bottom - (moves / up.at(-1)) * (bottom - top);
  chart.setAttribute("viewBox", "0 0 704 260");
  for (const moves of up) {
    add(chart, "path", { class: "grid", d: `M${left} ${y(moves)}H${right}` });
    add(chart, "text", { class: "axis", x: left - 16, y: y(moves) }, moves);
  }
  for (const count of across) add(chart, "text", { class: "axis", x: x(count), y: bottom + 16 }, count);
  add(chart, "text", { class: "axis", x: (left + right) / 2, y: bottom + 36 }, "containers cleared");
  add(chart, "text", { class: "axis", transform: `translate(10 ${(top + bottom) / 2}) rotate(-90)` }, data.unit);
  const planned = points.filter((point) => point.upper !== null);
  add(chart, "path", { class: "steps", d: `M${left} ${bottom}` + planned.map((point) => `V${y(point.upper)}H${x(point.containers)}`).join("") });
  points.forEach((point, i) => {
    const cx = x(point.containers), cy = point.upper === null ? top : y(point.upper);
    if (point.status === "bounded") add(chart, "path", { class: "gap", d: `M${cx} ${cy}V${y(point.lower)}` });
    const dot = add(chart, "circle", { class: `point ${point.status}`, cx, cy, r: points.length > 60 ? 3 : 5 });
    add(dot, "title", {}, `${point.name}: ${point.text}`);
    dot.addEventListener("click", () => choose(i + 1));
  });
}

for (const bay of data.bays) byId("choice").add(new Option(bay.name));
if (data.curve && points.length) {
  for (const point of points) byId("deadline").add(new Option(point.name));
  drawCurve();
} else {
  chart.setAttribute("hidden", "");
  byId("deadlines").hidden = true;
}
byId("bays").hidden = data.bays.length === 1;
byId("choices").hidden = false;
byId("choice").selectedIndex = Math.max(0, data.bays.findIndex((bay) => planOf(bay)?.moves.length));
byId("choice").addEventListener("change", () => choose(due));
byId("deadline").addEventListener("change", (event) => choose(event.target.selectedIndex + 1));
choose(due);
