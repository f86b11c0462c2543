// Draws the bay and steps through the plan. Users' text is only ever set as textContent.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const svg = byId("bay");
let step = 0, go = () => {};

function add(parent, name, attributes, text) {
  const element = document.createElementNS(svg.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

// A scene is a bay with its plan. Under a deadline, the ranks below `due` are to be cleared.
function show(scene) {
  const labels = scene.stacks.flat(), ranks = scene.ranks.flat();
  const W = Math.max(48, 14 + 9 * Math.max(0, ...[...labels, ...scene.rows].map((label) => label.length)));
  const H = 32, LEFT = 26, TOP = 64;
  const x = (stack) => LEFT + (stack + 0.5) * W;
  const y = (tier) => TOP + (scene.height - tier - 0.5) * H;

  const merged = (c) => Math.min(ranks[c], scene.due ?? Infinity);
  let count = 0;
  step = 0;
  svg.replaceChildren();
  const stacks = scene.stacks.map((stack) => stack.map(() => count++));

  const cell = { x: 3 - W / 2, y: 2 - H / 2, width: W - 6, height: H - 4, rx: 3 };
  const width = LEFT + stacks.length * W + 4, height = TOP + scene.height * H + 24;
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.style.cssText = `width: 100%; max-width: ${width * (stacks.length < 12 ? 1.3 : 1.05)}px; min-width: ${width * 0.6}px`;
  for (const kind of ["must", "may", "cannot", "move"]) {
    const marker = add(svg, "marker", {
      id: `head-${kind}`, class: kind, viewBox: "0 0 10 10", refX: 8, refY: 5,
      markerWidth: 11, markerHeight: 11, markerUnits: "userSpaceOnUse", orient: "auto",
    });
    add(marker, "path", { d: "M0 0L10 5L0 10z" });
  }
  for (let tier = 0; tier < scene.height; tier++) {
    add(svg, "text", { class: "axis", x: 10, y: y(tier) }, tier + 1);
    stacks.forEach((_, s) => add(svg, "rect", { ...cell, class: "slot", transform: `translate(${x(s)} ${y(tier)})` }));
  }
  stacks.forEach((_, s) => add(svg, "text", { class: "axis", x: x(s), y: y(-1) - 2 }, scene.rows[s]));
  const boxes = labels.map((label, c) => {
    const box = add(svg, "g", { class: scene.due === null ? "box" : ranks[c] < scene.due ? "box due" : "box later" });
    add(box, "rect", cell);
    add(box, "path", { d: `M${cell.x + 1} ${cell.y + 1}h8l-8 8z` });
    add(box, "text", {}, label);
    if (scene.ids[c]) add(box, "title", {}, scene.ids[c]);
    return box;
  });
  const arrows = add(svg, "g", {});

  // From the side of one slot, over the bay, down onto another stack.
  function arrow(from, fromTier, to, toTier, kind, lane) {
    const side = Math.sign(to - from), shift = ((lane % 4) - 1.5) * 9;
    const x1 = x(from) + side * (W / 2 - 4), y1 = y(fromTier), x2 = x(to) + shift, y2 = y(toTier) - H / 2;
    const top = TOP - 14 - (lane % 4) * 13, lane1 = x(from) + (side * W) / 2, r = 8;
    add(arrows, "path", {
      class: `arrow ${kind}`, "marker-end": `url(#head-${kind})`,
      d: `M${x1} ${y1}Q${lane1} ${y1} ${lane1} ${y1 - r}V${top + r}Q${lane1} ${top} ${lane1 + side * r} ${top}` +
         `H${x2 - side * r}Q${x2} ${top} ${x2} ${top + r}V${y2}`,
    });
  }

  function draw() {
    const place = [];
    let bad = 0;
    stacks.forEach((stack, s) => {
      let sorted = true;
      stack.forEach((c, tier) => {
        sorted &&= tier === 0 || merged(c) <= merged(stack[tier - 1]);
        bad += !sorted;
        place[c] = [s, tier];
        boxes[c].setAttribute("transform", `translate(${x(s)} ${y(tier)})`);
        boxes[c].classList.toggle("bad", !sorted);
        boxes[c].classList.toggle("marked", step === 0 && scene.marked.includes(c + 1));
      });
    });
    arrows.replaceChildren();
    let text = scene.moves.length ? `The start. Step through the ${scene.moves.length} moves with the buttons or the arrow keys.` : "";
    if (step === 0) {
      scene.arrows.forEach(([c, to, kind], lane) => arrow(...place[c - 1], to - 1, stacks[to - 1].length - 1, kind, lane));
    } else {
      const [from, to] = scene.moves[step - 1], c = stacks[to - 1].at(-1);
      boxes[c].classList.add("marked");
      arrow(from - 1, stacks[from - 1].length, ...place[c], "move", 1);
      text = `Move ${step} of ${scene.moves.length}: ${labels[c]}${scene.ids[c] ? ` (${scene.ids[c]})` : ""} ` +
             `from stack ${scene.rows[from - 1]} to stack ${scene.rows[to - 1]}. ${bad ? `${bad} badly placed.` : scene.due === null ? "The bay is sorted." : "The bay is cleared."}`;
      if (scene.ends.length) text += ` The crane has worked for ${scene.ends[step - 1]} s.`;
    }
    byId("status").textContent = text;
    byId("slider").value = step;
    byId("first").disabled = byId("back").disabled = step === 0;
    byId("next").disabled = byId("last").disabled = step === scene.moves.length;
    for (const entry of document.querySelectorAll("[data-kind]")) {
      const kind = entry.dataset.kind;
      entry.hidden = step > 0 || !(kind === "marked" ? scene.marked.length : scene.arrows.some((a) => a[2] === kind));
    }
  }

  go = (target) => {
    target = Math.max(0, Math.min(scene.moves.length, target));
    const shift = (from, to) => stacks[to - 1].push(stacks[from - 1].pop());
    while (step < target) shift(...scene.moves[step++]);
    while (step > target) shift(scene.moves[--step][1], scene.moves[step][0]);
    draw();
  };

  byId("slider").max = scene.moves.length;
  byId("controls").hidden = scene.moves.length === 0;
  byId("due").hidden = scene.due === null;
  draw();
}

const actions = { first: () => 0, back: () => step - 1, next: () => step + 1, last: () => Infinity };
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };
for (const [id, target] of Object.entries(actions)) byId(id).addEventListener("click", () => go(target()));
document.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(keys, event.key) || event.target.tagName === "SELECT" || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(actions[keys[event.key]]());
});
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
if (!data.bays) show(data);
