// The plan of a model: its variables, beside those of the first plan.
function describePlan(data, key) {
  const own = data.plans[key], first = data.plans[data.first], isFirst = key === data.first;
  const rows = data.names
    .map((name, place) => [name, own[place] ?? 0, first[place] ?? 0])
    .filter(([, value, before]) => isFirst ? value !== 0 : value !== before);
  const head = ["variable", "this plan", `plan ${data.first}`];
  const more = data.unlisted ? ` ${data.unlisted} that change more often are not listed.` : "";
  const what = isFirst ? "are not 0 here, and not the same in all plans" : `differ from plan ${data.first}`;
  const only = Object.keys(data.plans).length === 1;
  return {
    sets: {},
    table: [head, ...rows].map(row => isFirst ? row.slice(0, 2) : row),
    note: `These variables ${only ? "are not 0" : what}.${more}`,
  };
}
