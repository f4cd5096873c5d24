"use strict";
// What a click on a symbol shows. Built only when asked for.

const REASONS = { no_stock: "no stock", unreachable: "unreachable" };

function popupTable(headings, rows) {
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  return element("table", "", row("th", headings), ...rows.map((cells) => row("td", cells)));
}

function withDetail(main, detail) {
  return element("span", "", main, detail && " ", element("small", "", detail));
}

function numberOrDash(number) {
  return number ? formatNumber(number) : "–";
}

function needCells({ resource, task, quantity, sent, later, unmet, reason, rank }) {
  return [
    withDetail(resource.name, [resource.unit, task].filter(Boolean).join(" · ")),
    formatNumber(quantity),
    numberOrDash(sent),
    numberOrDash(later),
    unmet ? element("span", "unmet", withDetail(formatNumber(unmet), REASONS[reason] ?? reason)) : "–",
    numberOrDash(rank),
  ];
}

function placeDetails({ people, priority, needs, dispatches }, clock) {
  const first = dispatches.reduce((least, { arrive }) => Math.min(least, arrive), Infinity);
  const facts = [
    people > 0 && formatCount(people, "person", "people"),
    `priority ${priority}`,
    dispatches.length > 0 && `first arrival ${clock.start === null ? "after" : "at"} ${formatMoment(first, clock)}`,
  ];
  const headings = ["Resource", "Need", "Sent", "Later", "Unmet", "Rank"];
  return [
    element("p", "", facts.filter(Boolean).join(" · ")),
    needs.length ? popupTable(headings, needs.map(needCells)) : element("p", "", "No needs recorded."),
    needs.some(({ rank }) => rank) ? element("p", "", "Rank 1 is first among those waiting for a resource.") : "",
  ];
}

function warehouseDetails({ stock, dispatches }) {
  if (!stock.length) return [element("p", "", "No stock.")];
  const rows = stock.map(({ resource, onHand, expected }) => {
    const leaving = dispatches.filter((d) => d.resource === resource && d.depart === 0);
    const sent = leaving.reduce((sum, { quantity }) => sum + quantity, 0);
    return [withDetail(resource.name, resource.unit), formatNumber(onHand), numberOrDash(sent), numberOrDash(expected)];
  });
  return [popupTable(["Resource", "Stock", "Leaves now", "Expected"], rows)];
}

function vehicleDetails({ status, lat, lon }) {
  const position = L.latLng(lat, lon).wrap();
  return [
    element("p", "", status.replaceAll("_", " ")),
    element("p", "", `${position.lat.toFixed(5)}, ${position.lng.toFixed(5)}`),
  ];
}

function closureContent({ symbol, slow, source, reason, expires }, clock) {
  const facts = {
    Reason: reason || "not given",
    Source: source || "not given",
    Expires: expires === null ? "when removed" : formatDate(expires, clock),
  };
  const heading = slow ? `Slowed: takes ${formatNumber(slow)} times as long` : "Closed";
  const rows = Object.entries(facts).map(([label, text]) => element("p", "", `${label}: `, element("bdi", "", text)));
  return element("div", `site ${symbol}`, element("h2", "", heading), ...rows);
}

function popupContent(site, clock) {
  if (site.kind === "closure") return closureContent(site, clock);
  const details = { place: placeDetails, warehouse: warehouseDetails, vehicle: vehicleDetails }[site.kind];
  const heading = element("h2", "", element("bdi", "", site.name));
  return element("div", "site", heading, legendEntry(site.symbol), ...details(site, clock));
}
