// Interface text from the catalogue, and numbers and times as the operation writes them.

const language = document.documentElement.lang;
const plurals = new Intl.PluralRules(language);
export const number = new Intl.NumberFormat(language, { maximumFractionDigits: 1 }).format;

// A name in another script must not reorder the sentence around it.
const isolated = (text) => (/[\u0590-\u08ff]/.test(text) ? `\u2068${text}\u2069` : text);

// With a `count`, the key's plural form is used if there is one: "key.one", "key.other".
export function t(key, values = {}) {
  const plural = "count" in values && (MESSAGES[`${key}.${plurals.select(values.count)}`] ?? MESSAGES[`${key}.other`]);
  const message = plural || MESSAGES[key];
  if (message === undefined) console.error(`There is no message ${key}`);
  return (message ?? key).replace(/\{(\w+)\}/g, (_, name) =>
    typeof values[name] === "number" ? number(values[name]) : isolated(values[name] ?? ""),
  );
}

// The gateway's clock and zone, which outrank this machine's.
export const clock = {
  zone: "UTC",
  offset: 0,
  now: () => Date.now() + clock.offset,
  set: (iso) => (clock.offset = Date.parse(iso) - Date.now()),
};

export function duration(totalMinutes) {
  const whole = Math.max(0, Math.round(totalMinutes));
  const parts = { hours: Math.floor(whole / 60), minutes: whole % 60 };
  return t(!parts.hours ? "time.minutes" : parts.minutes ? "time.hoursMinutes" : "time.hours", parts);
}

// Takes ISO 8601 or milliseconds. The day is added unless it is today.
export function time(moment) {
  const day = zoneFormat(clock.zone, DAY);
  const today = day.format(new Date(moment)) === day.format(clock.now());
  return zoneFormat(clock.zone, today ? TIME : { ...DAY, ...TIME }).format(new Date(moment));
}

export function ago(moment) {
  if (!moment) return t("time.never");
  const minutes = (clock.now() - new Date(moment)) / 60_000;
  return minutes < 1 ? t("time.justNow") : t("time.ago", { duration: duration(minutes) });
}
