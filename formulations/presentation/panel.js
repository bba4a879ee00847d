// From the compact routes that panel.py stores to the rows of its charts.
const ROUTE_COLOURS = [
  "#0b5fa5", "#e07b00", "#1b9e77", "#c2377f", "#7a5cc0",
  "#8c6239", "#35b5d6", "#9aa300", "#d43d2a", "#555555",
];
const MOST_VISITS_SHOWN = 120, MOST_NAMED = 12;
const TIMES = ["opens", "closes", "opens2", "closes2", "arrival", "start", "end", "rests", "rested"];

function clockTime(minutes) {
  const whole = Math.round(minutes);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

// A row of the schedule, for a leg's destination. The route's last leg has no next one.
function visitOf(site, vehicle, leg, next) {
  const [, , , speed, , , arrival, start, , , , , pause] = leg;
  const leaves = next ? next[5] : start + site.service;
  const rests = {before: arrival, after: leaves - vehicle.rest}[pause] ?? null;
  const [[opens, closes] = [null, null], [opens2, closes2] = [null, null]] = site.windows;
  const spans = site.windows.filter(([from, to]) => from || to !== null).map(([from, to]) =>
    to === null ? `from ${clockTime(from)}` : `${clockTime(from)} to ${clockTime(to)}`);
  return {
    stop: site.name + (site.kind === "depot" ? " (reload)" : ""),
    arrival, start, end: pause === "after" ? rests : leaves, leaves,
    rests, rested: rests === null ? null : rests + vehicle.rest, opens, closes, opens2, closes2,
    arrives: clockTime(arrival), speed: `${speed} km/h`, window: spans.join(", ") || "open",
  };
}

// A window that stays open long after the last visit would squeeze the schedule.
function fitToHours(visits) {
  const horizon = Math.max(...visits.map(visit => visit.leaves)) + 30;
  for (const visit of visits) {
    for (const [from, to] of [["opens", "closes"], ["opens2", "closes2"]]) {
      if (visit[from] === null) continue;
      visit[from] = Math.min(visit[from], horizon);
      visit[to] = Math.min(visit[to] ?? horizon, horizon);
    }
    for (const time of TIMES) visit[time] &&= visit[time] / 60;
  }
}

function describePlan(data, key) {
  const sets = {paths: [], arrows: [], visits: [], loads: [], levels: [], burnt: []};
  const rows = [], colours = [], used = new Map(), served = new Set();
  for (const [place, number] of (data.plans[key] ?? []).entries()) {
    const [kind, setsOut, ...legs] = data.routes[number], vehicle = data.vehicles[kind];
    const route = `${place + 1} (${vehicle.name})`, colour = ROUTE_COLOURS[place % 10];
    const add = (set, row) => sets[set].push({route, colour, order: sets[set].length, ...row});
    const along = (set, km, amount, tank) => add(set, {
      km, amount, dash: tank ? [4, 3] : [1, 0],
      line: tank === undefined ? route : `${route}, ${vehicle.tanks[tank][0]}`,
    });
    const levels = vehicle.tanks.map(tank => tank[2]);
    const noteLevels = km => levels.forEach((level, tank) => {
      if (vehicle.tanks[tank][2]) along("levels", km, 100 * level / vehicle.tanks[tank][2], tank);
    });
    let here = data.sites[vehicle.depot], km = 0, co2 = 0, burnt = 0;
    add("paths", {x: here.x, y: here.y});
    along("burnt", 0, 0);
    noteLevels(0);
    for (const [index, leg] of legs.entries()) {
      const [end, tank, length, , load, , , , use, left, refilled, emitted] = leg;
      const site = data.sites[end];
      add("paths", {x: site.x, y: site.y});
      if (index === 0 || data.sites.length <= 30) {
        const angle = Math.atan2(site.x - here.x, site.y - here.y) * 180 / Math.PI;
        if (length) add("arrows", {x: (site.x + here.x) / 2, y: (site.y + here.y) / 2, angle});
      }
      along("loads", km, load);
      km += length, co2 += emitted, burnt += use, levels[tank] = left, here = site;
      along("loads", km, load);
      along("burnt", km, burnt);
      noteLevels(km);
      if (site.kind === "station") {
        // The stored refill is that of the tank drawn on. The other is filled if it is sold here.
        levels.forEach((_, other) => {
          const [fuel, , size] = vehicle.tanks[other];
          levels[other] = other === tank ? left + refilled : site.fuels.includes(fuel) ? size : levels[other];
        });
        noteLevels(km);
      }
      served.add(end);
      const next = legs[index + 1];
      if ((next || site.kind !== "depot") && sets.visits.length < MOST_VISITS_SHOWN) {
        const visit = visitOf(site, vehicle, leg, next);
        add("visits", {row: `${sets.visits.length} ${visit.stop}`, ...visit});
      }
    }
    const count = test => legs.filter(test).length, kindOf = leg => data.sites[leg[0]].kind;
    const ends = legs.at(-1)[7] + here.service;
    rows.push({
      route: place + 1, vehicle: vehicle.name,
      depot: data.vehicles.some(each => each.depot) ? data.sites[vehicle.depot].name : "",
      stops: count(leg => kindOf(leg) === "customer"), late: count(leg => leg[13]),
      reloads: count(leg => kindOf(leg) === "depot") - (here.kind === "depot"),
      breaks: count(leg => leg[12]),
      "most load, kg": String(Math.round(Math.max(...legs.map(leg => leg[4])))),
      km: km.toFixed(1), "CO2, kg": co2.toFixed(1),
      starts: clockTime(setsOut), leaves: clockTime(legs[0][5]), ends: clockTime(ends),
      hours: ((ends - setsOut) / 60).toFixed(1),
    });
    colours.push(colour);
    used.set(vehicle, (used.get(vehicle) ?? 0) + 1);
  }
  fitToHours(sets.visits);
  sets.skipped = data.sites.filter((site, place) => site.kind === "customer" && !served.has(place))
    .map(({name, x, y}) => ({name, x, y}));
  const titles = Object.keys(rows[0] ?? {}).filter(title => rows.some(row => row[title]));
  const table = [titles, ...rows.map(row => titles.map(title => row[title]))];
  return {sets, table, colours, note: noteOn(sets, rows, used)};
}

function noteOn(sets, rows, used) {
  const mix = [...used].map(([v, count]) =>
    v.count === 1 ? v.name : `${count} ${v.name}${v.count ? ` (of ${v.count})` : ""}`);
  const late = rows.reduce((sum, row) => sum + row.late, 0);
  const names = sets.skipped.slice(0, MOST_NAMED).map(site => site.name).join(", ");
  const more = sets.skipped.length - MOST_NAMED;
  return [
    `Vehicles used: ${mix.join(", ") || "none"}.`,
    late && `${counted(late, "stop")} served late.`,
    names && `Left out: ${names}${more > 0 ? ` and ${more} more` : ""}.`,
    sets.visits.length === MOST_VISITS_SHOWN && `The schedule shows the first ${MOST_VISITS_SHOWN} visits.`,
  ].filter(Boolean).join(" ");
}
