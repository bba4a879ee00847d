// From the compact routes that panel.py stores to the rows of its charts.
const MOST_NAMED = 12;

function clockTime(minutes) {
  const whole = Math.round(minutes);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

// A stop on the schedule, for a leg's destination. The route's last leg has no next one.
function visitOf(site, vehicle, leg, next) {
  const [, , , speed, , , arrival, start, , , , , pause] = leg;
  const leaves = next ? next[5] : start + site.service;
  const rests = {before: arrival, after: leaves - vehicle.rest}[pause] ?? null;
  const spans = site.windows.filter(([from, to]) => from || to !== null).map(([from, to]) =>
    to === null ? `from ${clockTime(from)}` : `${clockTime(from)} to ${clockTime(to)}`);
  return {
    stop: site.name + (site.kind === "depot" ? " (reload)" : ""),
    arrival, start, end: pause === "after" ? rests : leaves, rests, windows: site.windows,
    arrives: clockTime(arrival), speed: `${speed} km/h`, window: spans.join(", ") || "open",
  };
}

// Each stop has a row where they are few or of one route. Otherwise each route has one.
function scheduleOf(days, mostRows) {
  const sets = {days: [], windows: [], rests: [], visits: []};
  const isByStop = days.length === 1 || days.flatMap(day => day.visits).length <= mostRows;
  // A window that stays open long after the last visit would squeeze the schedule.
  const dawn = Math.min(...days.map(day => day.setsOut)), dusk = Math.max(...days.map(day => day.ends)) + 30;
  let order = 0;
  for (const {number, route, colour, setsOut, ends, visits, rest} of days) {
    let row = `${++order} route ${number}`;
    const bar = (set, from, to, more) =>
      sets[set].push({row, order, colour, from: from / 60, to: to / 60, ...more});
    if (!isByStop) bar("days", setsOut, ends);
    for (const {stop, arrival, start, end, rests, windows, arrives, speed, window} of visits) {
      if (isByStop) {
        row = `${++order} ${days.length > 1 ? `R${number}: ` : ""}${stop}`;
        bar("days", arrival, start);
        for (const [opens, closes] of windows.filter(([from, to]) => from < dusk && (to ?? dusk) > dawn)) {
          bar("windows", Math.max(opens, dawn), Math.min(closes ?? dusk, dusk));
        }
      }
      if (rests !== null) bar("rests", rests, rests + rest);
      // A stop that takes no time still needs a mark.
      bar("visits", start, Math.max(end, start + (dusk - dawn) / 150), {stop, route, arrives, speed, window});
    }
  }
  return sets;
}

// In the order in which they claim their room: depots, the routes' numbers, and stops if few.
function namesOn(data, days) {
  const label = ({x, y}, name, size, weight) => ({x, y, name, size, weight});
  const depots = data.sites.filter(site => site.kind === "depot");
  const stops = days.length === 1 ? days[0].sites : data.sites;
  const numbers = days.filter(day => days.length > 1 && day.sites.length).map(({number, home, sites}) => {
    const reach = site => Math.hypot(site.x - home.x, site.y - home.y);
    return label(sites.reduce((a, b) => reach(b) > reach(a) ? b : a), `R${number}`, 12, "bold");
  });
  const named = stops.length <= data.mostLabelled ? [...new Set(stops)].filter(site => site.kind !== "depot") : [];
  return [
    ...depots.map(site => label(site, site.name, 11, "bold")), ...numbers,
    ...named.map(site => label(site, site.name, 11, "normal")),
  ];
}

function describePlan(data, key, part) {
  const sets = {paths: [], arrows: [], loads: [], levels: [], burnt: []};
  const rows = [], lines = [], days = [], parts = ["all routes"], used = new Map(), served = new Set();
  for (const [place, number] of (data.plans[key] ?? []).entries()) {
    const [kind, setsOut, ...legs] = data.routes[number], vehicle = data.vehicles[kind];
    const route = `${place + 1} (${vehicle.name})`, isShown = !part || part === place + 1;
    const colour = data.colours[place % data.colours.length], dash = data.dashes[place % data.dashes.length];
    const add = (set, row) => isShown && sets[set].push({route, colour, dash, order: sets[set].length, ...row});
    const along = (set, km, amount, tank) => add(set, {
      km, amount, width: tank ? 1 : 2,
      line: tank === undefined ? route : `${route}, ${vehicle.tanks[tank][0]}`,
    });
    const levels = vehicle.tanks.map(tank => tank[2]);
    const noteLevels = km => levels.forEach((level, tank) => {
      if (vehicle.tanks[tank][2]) along("levels", km, 100 * level / vehicle.tanks[tank][2], tank);
    });
    const home = data.sites[vehicle.depot], visits = [];
    let here = home, km = 0, co2 = 0, burnt = 0;
    add("paths", {x: here.x, y: here.y});
    along("burnt", 0, 0);
    noteLevels(0);
    for (const [index, leg] of legs.entries()) {
      const [end, tank, length, , load, , , , use, left, refilled, emitted] = leg;
      const site = data.sites[end];
      add("paths", {x: site.x, y: site.y});
      if (index === 0 || part || data.sites.length <= data.mostLabelled) {
        const angle = Math.atan2(site.x - here.x, site.y - here.y) * 180 / Math.PI;
        if (length) add("arrows", {x: (site.x + here.x) / 2, y: (site.y + here.y) / 2, angle});
      }
      if (index === 0) along("loads", km, load);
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
      if (next || site.kind !== "depot") visits.push(visitOf(site, vehicle, leg, next));
    }
    const count = test => legs.filter(test).length, kindOf = leg => data.sites[leg[0]].kind;
    const ends = legs.at(-1)[7] + here.service;
    rows.push({
      route: place + 1, vehicle: vehicle.name,
      depot: data.vehicles.some(each => each.depot) ? home.name : "",
      stops: count(leg => kindOf(leg) === "customer"), late: count(leg => leg[13]),
      reloads: count(leg => kindOf(leg) === "depot") - (here.kind === "depot"),
      breaks: count(leg => leg[12]),
      "most load, kg": String(Math.round(Math.max(...legs.map(leg => leg[4])))),
      km: km.toFixed(1), "CO2, kg": co2.toFixed(1),
      starts: clockTime(setsOut), leaves: clockTime(legs[0][5]), ends: clockTime(ends),
      hours: ((ends - setsOut) / 60).toFixed(1),
    });
    lines.push({colour, dash});
    parts.push(`route ${route}`);
    const sites = legs.map(leg => data.sites[leg[0]]);
    if (isShown) days.push({number: place + 1, route, colour, setsOut, ends, visits, rest: vehicle.rest, home, sites});
    used.set(vehicle, (used.get(vehicle) ?? 0) + 1);
  }
  Object.assign(sets, scheduleOf(days, data.mostLabelled), {names: namesOn(data, days)});
  sets.skipped = data.sites.filter((site, place) => site.kind === "customer" && !served.has(place))
    .map(({name, x, y}) => ({name, x, y}));
  const titles = Object.keys(rows[0] ?? {}).filter(title => rows.some(row => row[title]));
  const table = [titles, ...rows.map(row => titles.map(title => row[title]))];
  return {sets, table, lines, parts, note: noteOn(sets, rows, used)};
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
  ].filter(Boolean).join(" ");
}
