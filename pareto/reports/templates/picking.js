// Shows the plan that the reader picks. Names only ever enter the page as text.
const element = id => document.getElementById(id);
let picked = 0;

function fillTable(table, colours) {
  const [head, ...rows] = table, target = element("plan-table");
  target.replaceChildren();
  const heading = target.createTHead().insertRow(), body = target.createTBody();
  for (const text of head) heading.appendChild(document.createElement("th")).textContent = text;
  rows.forEach((cells, place) => {
    const row = body.insertRow();
    for (const text of cells) row.insertCell().textContent = text;
    if (colours) row.cells[0].style.borderLeft = `8px solid ${colours[place]}`;
  });
}

async function pick(place) {
  picked = Math.min(Math.max(place, 0), DATA.plans.length - 1);
  const plan = DATA.plans[picked], {sets, table, colours, note} = describePlan(DATA.panel, plan.key);
  element("plan-title").textContent = plan.title;
  element("plan-text").textContent = `${plan.text}. ${note}`;
  element("previous").disabled = picked === 0;
  element("next").disabled = picked === DATA.plans.length - 1;
  fillTable(table, colours);
  sets.picked = [{x: plan.x, y: plan.y}];
  await Promise.all((await VIEWS).map((view, number) => {
    const layers = [SPECS[number], ...SPECS[number].layer ?? []];
    const names = new Set(layers.map(layer => layer.data?.name).filter(name => name in sets));
    for (const name of names) view.data(name, sets[name]);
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

VIEWS.then(async views => {
  const placeOf = key => DATA.plans.findIndex(plan => String(plan.key) === String(key));
  if (DATA.plans.length) {
    element("figure-0").addEventListener("click", event => pickNearest(views[0], event));
    element("previous").addEventListener("click", () => pick(picked - 1));
    element("next").addEventListener("click", () => pick(picked + 1));
    for (const link of document.querySelectorAll("a[data-plan]")) {
      link.addEventListener("click", () => pick(placeOf(link.dataset.plan)));
    }
    await pick(placeOf(DATA.first));
  }
  document.body.dataset.ready = "true";
});
