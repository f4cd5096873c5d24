// How the phone stands with the gateway, and whose phone it is.
import { request } from "../shared/api.js";
import { redraw } from "./screen.js";
import { keep, recall } from "./storage.js";

const PATIENCE_MS = 20_000;

// `state` is "unknown", "online", "offline" or "signedOut". With no signal, `user` is the last one seen.
export const link = { state: "unknown", user: await recall("user") };
export const mayReport = () => link.user?.role !== "viewer";

export async function watched(asking) {
  try {
    const answer = await asking;
    link.state = "online";
    return answer;
  } catch (error) {
    link.state = { 0: "offline", 401: "signedOut" }[error.status] ?? (error.status >= 500 ? "offline" : link.state);
    throw error;
  } finally {
    redraw();
  }
}

export const ask = (method, path, body, key) => watched(request(method, path, body, { key, signal: AbortSignal.timeout(PATIENCE_MS) }));

// Another tab may have signed someone else in. Then this one starts afresh, as theirs.
export async function confirmUser() {
  const [before, user] = [link.user, await ask("GET", "me")];
  if (JSON.stringify(user) !== JSON.stringify(before)) await keep("user", user);
  if (before && before.name !== user.name) {
    location.reload();
    await new Promise(() => {});
  }
  link.user = user;
}
