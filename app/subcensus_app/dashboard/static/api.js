// Every request that the page makes. Paths are relative, so a proxy may add a prefix.
//
// A job is followed by long polling and saved through a blob, since EventSource and plain links
// cannot send a token.

const TOKEN_KEY = "subcensus.token";
const PATIENCE_MS = 10_000; // for a request that should be quick; a dead link never answers
const ALL_ROWS = Number.MAX_SAFE_INTEGER;
const UNREACHABLE = "The service cannot be reached.";
const UNAVAILABLE = [502, 503, 504];

/** Sends `reached`, `unreachable` and `unauthorized`. The last two have the error as `detail`. */
export const connection = new EventTarget();

/** A refusal, from an RFC 9457 problem document. `status` is 0 if nothing answered. */
export class ApiError extends Error {
  constructor(status, { detail, field }) {
    super(detail);
    this.status = status;
    this.field = field;
  }

  /** Whether the same request may succeed later. */
  get passing() {
    return [0, 401, ...UNAVAILABLE].includes(this.status);
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

async function request(path, { query = {}, headers, read = "json", slow, ...options } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const sent = token.get();
  let error;
  try {
    const response = await fetch(given.length ? `${path}?${new URLSearchParams(given)}` : path, {
      headers: { ...headers, ...(sent && { Authorization: `Bearer ${sent}` }) },
      signal: slow ? undefined : AbortSignal.timeout(PATIENCE_MS),
      cache: "no-store",
      ...options,
    });
    if (response.ok) {
      const body = await response[read]();
      connection.dispatchEvent(new Event("reached"));
      return body;
    }
    const problem = await response.json().catch(() => null);
    const detail = problem?.detail ?? `The service answered ${response.status}.`;
    error = new ApiError(response.status, { ...problem, detail });
  } catch {
    error = new ApiError(0, { detail: UNREACHABLE });
  }
  const outdated = error.status === 401 && sent !== token.get();
  if (error.passing && !outdated) {
    const name = error.status === 401 ? "unauthorized" : "unreachable";
    connection.dispatchEvent(new CustomEvent(name, { detail: error }));
  }
  throw error;
}

// The path of a census reaches a job of any kind.
const jobPath = (id) => `census/${encodeURIComponent(id)}`;

export const exampleFile = async () =>
  new File([await request("example.txt", { read: "blob", slow: true })], "example.txt");

/** `types` is a file of vertex and type, if there is one. */
export function storeGraph(file, reading, types) {
  const form = new FormData();
  form.set("graph", file);
  if (types) form.set("vertex_types", types);
  return request("graphs", {
    method: "POST",
    query: { filename: file.name, ...reading },
    headers: types ? {} : { "Content-Type": "application/octet-stream" },
    body: types ? form : file,
    slow: true,
  });
}

export const readGraph = (id) => request(`graphs/${encodeURIComponent(id)}`);

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** Repeating this with the same `key` starts no second job. */
export const startJob = (kind, options, key) =>
  request(kind, {
    method: "POST",
    headers: { "Content-Type": "application/json", "Idempotency-Key": key },
    body: JSON.stringify(options),
    slow: true,
  });

/** `query` may hold `limit`, `offset`, and `wait`: the seconds to hold unless the job ends. */
export const readJob = (id, query) => request(jobPath(id), { query });

export const readHistory = (id) => request(`${jobPath(id)}/history`);

export const cancelJob = (id) => request(`${jobPath(id)}/cancel`, { method: "POST" });

export const deleteJob = (id) => request(jobPath(id), { method: "DELETE", read: "text" });

export const jobFile = (id, format) =>
  request(jobPath(id), { query: { format, limit: ALL_ROWS }, read: "blob", slow: true });

export const listJobs = (limit) => request("census", { query: { limit } });

export const listWorkers = () => request("workers");

/** `looks` are pairs such as `["vertex", "3"]`, for each typed vertex and edge in order. */
export function drawingUrl(classId, looks = []) {
  const query = looks.length ? `?${new URLSearchParams(looks)}` : "";
  return `classes/${encodeURIComponent(classId)}.svg${query}`;
}

export const sampleUrl = (part, look) =>
  `classes/types/${part}.svg?${new URLSearchParams({ look })}`;
