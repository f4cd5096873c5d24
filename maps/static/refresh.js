"use strict";
// Keeps a served page current by fetching it again and taking only its data.

const REFRESH_TIMEOUT_MS = 20_000;

function situationText(page) {
  return page.getElementById("situation")?.textContent;
}

async function fetchSituation() {
  let response, html;
  try {
    response = await fetch(location.href, { cache: "no-store", signal: AbortSignal.timeout(REFRESH_TIMEOUT_MS) });
    html = await response.text();
  } catch {
    throw new Error("The gateway can't be reached.");
  }
  if ([401, 403].includes(response.status)) throw new Error("You are signed out. Open your link again.");
  const text = response.ok && situationText(new DOMParser().parseFromString(html, "text/html"));
  if (!text) throw new Error(`The gateway sent no map (status ${response.status}).`);
  return text;
}

// `onProblem` gets an empty string once all is well again.
async function keepFresh(seconds, onData, onProblem) {
  let [shown, heard] = [situationText(document), new Date()];
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    try {
      const text = await fetchSituation();
      if (text !== shown) onData(JSON.parse(text));
      [shown, heard] = [text, new Date()];
      onProblem("");
    } catch (error) {
      onProblem(`${error.message} This map is from ${heard.toLocaleTimeString()}.`);
    }
  }
}
