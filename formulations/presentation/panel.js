// From the compact routes that panel.py stores to the rows of its charts.
const ROUTE_COLOURS = [
  "#0b5fa5", "#e07b00", "#1b9e77", "#c2377f", "#7a5cc0",
  "#8c6239", "#35b5d6", "#9aa300", "#d43d2a", "#555555",
];
const MOST_VISITS_SHOWN = 120;

function clockTime(minutes) {
  const whole = Math.round(minutes);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

function describePlan(data, key) {
  const sets = {paths: [], arrows: [], visits: [], loads: [], levels: [], burnt: []};
  const table = [["route", "vehicle", "stops", "load, kg", "km", "CO2, kg", "leaves", "back"]];
  const colours = [], used = new Map();
  for (const [place, number] of (data.plans[key] ?? []).entries()) {
    const [kind, ...legs] = data.routes[number], vehicle = data.vehicles[kind];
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
    let here = data.sites[0], km = 0, co2 = 0, burnt = 0;
    add("paths", {x: here.x, y: here.y});
    along("burnt", 0, 0);
    noteLevels(0);
    for (const [index, leg] of legs.entries()) {
      const [end, tank, length, speed, load, , arrival, start, use, left, refilled, emitted] = leg;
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
      if (end && sets.visits.length < MOST_VISITS_SHOWN) add("visits", {
        row: `${sets.visits.length} ${site.name}`, stop: site.name, arrival, start,
        end: legs[index + 1][5], opens: site.opens, closes: site.closes,
        arrives: clockTime(arrival), speed: `${speed} km/h`,
        window: site.closes === null ? "open" : `${clockTime(site.opens)} to ${clockTime(site.closes)}`,
      });
    }
    const stops = legs.filter(leg => data.sites[leg[0]].kind === "customer").length;
    table.push([
      place + 1, vehicle.name, stops, Math.round(legs[0][4]), km.toFixed(1), co2.toFixed(1),
      clockTime(legs[0][5]), clockTime(legs.at(-1)[6]),
    ]);
    colours.push(colour);
    used.set(vehicle, (used.get(vehicle) ?? 0) + 1);
  }
  // A window that stays open long after the last visit would squeeze the schedule.
  const horizon = Math.max(...sets.visits.map(visit => visit.end)) + 30;
  for (const visit of sets.visits) {
    if (visit.opens === null) visit.opens = visit.closes = visit.arrival;  // a station has no window
    visit.closes = Math.min(visit.closes ?? horizon, horizon);
    for (const time of ["opens", "closes", "arrival", "start", "end"]) visit[time] &&= visit[time] / 60;
  }
  const mix = [...used].map(([v, count]) =>
    v.count === 1 ? v.name : `${count} ${v.name}${v.count ? ` (of ${v.count})` : ""}`);
  const cut = sets.visits.length === MOST_VISITS_SHOWN
    ? ` The schedule shows the first ${MOST_VISITS_SHOWN} visits.` : "";
  return {sets, table, colours, note: `Vehicles used: ${mix.join(", ")}.${cut}`};
}
