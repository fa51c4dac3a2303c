// What the page says of the service: its workers, a lost connection, and the wish for a token.

import { connection, listWorkers, token } from "./api.js";
import { byId, html, say, setAttributes, setText } from "./dom.js";
import * as words from "./wording.js";

const NO_WORKERS = "Jobs wait until a worker is ready. A new service compiles its kernels first.";
const MOST_TRIES = 5; // for one drawing
const SENDABLE = /^[\x20-\x7e]+$/; // in a header

export async function refreshWorkers() {
  const { count, workers } = await listWorkers();
  const busy = workers.filter((worker) => worker.state === "busy").length;
  const summary = `${words.counted(count, "worker")}, ${busy ? `${busy} busy` : "idle"}`;
  showWorkers(count ? summary : "No workers", count ? "good" : "bad");
  const item = (worker) =>
    html(
      "li",
      {},
      html("b", {}, `${worker.host}, process ${worker.pid}`),
      html("small", {}, `${worker.state} · ${words.counted(worker.tasks_done, "task")} done`),
    );
  byId("workers-list").replaceChildren(
    ...workers.map(item),
    ...(count ? [] : [html("li", {}, NO_WORKERS)]),
  );
}

function showWorkers(summary, state) {
  setText(byId("workers-summary"), summary);
  setAttributes(byId("workers-light"), { "data-state": state });
}

export function reportConnection() {
  connection.addEventListener("reached", () => say(byId("connection"), ""));
  connection.addEventListener("unreachable", ({ detail }) => {
    say(byId("connection"), `${words.sentence(detail.message)} This page keeps trying.`);
    showWorkers("Not connected", "bad");
  });
}

/** A browser never asks again for a drawing that a lost connection broke. */
export function mendDrawings() {
  const broken = new Set();
  const failures = new WeakMap();
  const note = ({ target }) => {
    if (!target.matches?.("img, image")) return;
    failures.set(target, (failures.get(target) ?? 0) + 1);
    if (failures.get(target) < MOST_TRIES) broken.add(target);
  };
  addEventListener("error", note, { capture: true });
  connection.addEventListener("reached", () => {
    for (const image of broken) {
      const name = image.localName === "img" ? "src" : "href";
      image.setAttribute(name, image.getAttribute(name));
    }
    broken.clear();
  });
}

/** `given` is called when the user has entered a token. */
export function askForToken(given) {
  const [form, input, forget] = ["token-form", "token", "token-forget"].map(byId);
  forget.hidden = !token.get();
  connection.addEventListener("unauthorized", () => {
    say(byId("connection"), "");
    showWorkers("Token needed", "bad");
    if (!form.hidden) return;
    say(byId("token-error"), token.get() && "That token is wrong.");
    token.forget();
    [form.hidden, forget.hidden] = [false, true];
    input.focus();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const text = input.value.trim();
    if (!SENDABLE.test(text)) {
      return say(byId("token-error"), "A token has only ASCII letters, digits and signs.");
    }
    token.set(text);
    form.reset();
    [form.hidden, forget.hidden] = [true, false];
    given();
  });
  forget.addEventListener("click", () => {
    token.forget();
    location.reload();
  });
}
