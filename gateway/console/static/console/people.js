// Schedules of teams, volunteers, crews and patients.
import { api } from "../shared/api.js";
import { t } from "../shared/words.js";
import { Cell, Source } from "./live.js";
import { MINUTE } from "./work.js";

export const schedules = new Source(["schedules"], () => api.list("schedules"));
export const hospitals = new Source(["hospitals"], () => api.list("hospitals"));
export const teams = new Source(["teams"], () => api.list("teams"));

// One for each kind, fetched only while it is shown. Null until there is one.
export const scheduleOf = Object.fromEntries(
  ["teams", "volunteers", "crews", "patients"].map((kind) => [
    kind,
    new Source(["schedules"], () => api.get(`schedules/${kind}`).catch((error) => (error.status === 404 ? null : Promise.reject(error)))),
  ]),
);

// The kind that the People panel shows, and with it the timeline. Null while that panel is closed.
export const shownKind = new Cell(null);

export const momentOf = (schedule, minute) => Date.parse(schedule.start) + minute * MINUTE;

// Gives [{ who, name, work }], with numbers in names in their natural order.
export function byPerson(schedule) {
  const people = new Map();
  for (const job of schedule.assignments) {
    if (!people.has(job.who)) people.set(job.who, { who: job.who, name: job.who_name || job.who, work: [] });
    people.get(job.who).work.push(job);
  }
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return [...people.values()].sort((a, b) => compare(a.who, b.who));
}

export const workStatus = (job) => t(`work.${job.status}`);
