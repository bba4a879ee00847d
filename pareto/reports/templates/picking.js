// Shows the plan that the reader picks. Names only ever enter the page as text.
const element = id => document.getElementById(id);
const MOST_ROWS_UNSCROLLED = 30;
let picked = 0;

function fillTable(table, lines) {
  const [head, ...rows] = table, target = element("plan-table");
  target.replaceChildren();
  target.parentElement.classList.toggle("tall", rows.length > MOST_ROWS_UNSCROLLED);
  const heading = target.createTHead().insertRow(), body = target.createTBody();
  for (const text of head) heading.appendChild(document.createElement("th")).textContent = text;
  rows.forEach((cells, place) => {
    const row = body.insertRow();
    for (const text of cells) row.insertCell().textContent = text;
    if (lines) row.cells[0].prepend(sampleOf(lines[place]));
  });
}

function sampleOf({colour, dash}) {
  const sample = element("line-sample").content.firstElementChild.cloneNode(true);
  Object.assign(sample.style, {stroke: colour, strokeDasharray: dash.join(" ")});
  return sample;
}

async function pick(place, part = 0) {
  picked = Math.min(Math.max(place, 0), DATA.plans.length - 1);
  const plan = DATA.plans[picked];
  const {sets, table, lines, parts = [], note} = describePlan(DATA.panel, plan.key, part);
  element("plan-title").textContent = plan.title;
  element("plan-text").textContent = `${plan.text}. ${note}`;
  // A button that is really disabled would drop the keyboard's focus.
  element("previous").ariaDisabled = picked === 0;
  element("next").ariaDisabled = picked === DATA.plans.length - 1;
  element("part").replaceChildren(...parts.map((name, k) => new Option(name, k, false, k === part)));
  element("parts").hidden = parts.length < 3;
  fillTable(table, lines);
  sets.picked = [{x: plan.x, y: plan.y}];
  await Promise.all((await VIEWS).map((view, number) => {
    const layers = [SPECS[number], ...SPECS[number].layer ?? []];
    const names = new Set(layers.map(layer => layer.data?.name).filter(name => name in sets));
    for (const name of names) view.data(name, sets[name]);
    const isEmpty = names.size && !names.has("picked") && [...names].every(name => !sets[name].length);
    element(`figure-${number}`).parentElement.style.visibility = isEmpty ? "hidden" : "";
    return names.size && (names.has("picked") ? view : view.resize()).runAsync();
  }));
  document.body.dataset.plan = plan.key;
}

// A finger need not hit a mark: the nearest is taken.
function pickNearest(view, event) {
  const box = element("figure-0").querySelector("svg").getBoundingClientRect();
  const [left, top] = view.origin(), x = view.scale("x"), y = view.scale("y");
  const at = [event.clientX - box.left - left - 5, event.clientY - box.top - top - 5];
  const distances = DATA.plans.map(plan => Math.hypot(x(plan.x) - at[0], y(plan.y) - at[1]));
  const least = Math.min(...distances);
  if (least < 60) pick(distances.indexOf(least));
}

function placeOf(key) {
  return DATA.plans.findIndex(plan => String(plan.key) === String(key));
}

function stepByKey(event) {
  const place = {ArrowLeft: picked - 1, ArrowRight: picked + 1, Home: 0, End: Infinity}[event.key];
  if (place === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  pick(place);
}

function showPrice(slider) {
  const {question, answer, detail, key} = DATA.prices[slider.value];
  for (const [part, text] of Object.entries({question, answer, detail})) element(`price-${part}`).textContent = text;
  slider.ariaValueText = `${question}: ${answer}`;
  if (placeOf(key) !== picked) pick(placeOf(key));
}

VIEWS.then(async views => {
  if (DATA.plans.length) {
    const chart = element("figure-0");
    Object.assign(chart, {tabIndex: 0, role: "group", ariaLabel: "The plans. Arrow keys step through them."});
    chart.addEventListener("keydown", stepByKey);
    chart.addEventListener("click", event => pickNearest(views[0], event));
    element("previous").addEventListener("click", () => pick(picked - 1));
    element("next").addEventListener("click", () => pick(picked + 1));
    element("part").addEventListener("change", event => pick(picked, Number(event.target.value)));
    element("price")?.addEventListener("input", event => showPrice(event.target));
    for (const link of document.querySelectorAll("a[data-plan]")) {
      link.addEventListener("click", () => pick(placeOf(link.dataset.plan)));
    }
    await pick(placeOf(DATA.first));
  }
  document.body.dataset.ready = "true";
});
