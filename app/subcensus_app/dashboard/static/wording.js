// Numbers and states as a person reads them. Down to the last section this is the twin of
// subcensus/output/wording.py, which explains each function. A test holds the two together.

export const UNKNOWN = "–";
export const SIGNIFICANT = 0.05; // the false-discovery rate under which a class is marked

const PLAIN_EXPONENTS = { least: -4, most: 11 };
const USUAL_DIGITS = 4;
const MOST_DIGITS = 12;
const ENDINGS = {
  deadline: "stopped at the deadline",
  precision: "reached the precision",
  too_rare: "stopped looking for rare classes",
  max_tasks: "ran the tasks asked for",
  limit: "reached the limit",
  cancelled: "interrupted",
};
const RANDOM_GRAPHS = {
  degrees: "with the same degrees",
  "vertex-types": "with the same edges and shuffled vertex types",
  "edge-types": "with the same edges and shuffled edge types",
  gnm: "with the same numbers of vertices and edges",
};
const FEW = 4;

export const whole = (number) => number.toLocaleString("en");

export const counted = (number, one, many = `${one}s`) =>
  `${whole(number)} ${number === 1 ? one : many}`;

export const powerOfTen = (exponent) =>
  `10${[...String(exponent)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("")}`;

const exponentOf = (value) => Number(value.toExponential(6).split("e")[1]);

function rounded(value, digits) {
  const text = value.toExponential(digits - 1);
  const [mantissa, power] = [text.split("e")[0], Number(text.split("e")[1])];
  if (power < PLAIN_EXPONENTS.least || power > PLAIN_EXPONENTS.most)
    return `${mantissa} × ${powerOfTen(power)}`;
  const plain = Number(text).toFixed(value ? Math.max(digits - 1 - power, 0) : 0);
  return plain.replace(/\d+/, (integer) => whole(Number(integer)));
}

export const amount = (value, digits = USUAL_DIGITS) =>
  value === null ? UNKNOWN : rounded(value, digits).replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");

export const percent = (share, digits = 3) =>
  share === null ? UNKNOWN : `${rounded(100 * share, digits)}%`;

export const confidence = (job) => `${amount(100 * job.confidence, MOST_DIGITS)}%`;

export const zScore = (z) =>
  z === null ? UNKNOWN : `${z < 0 ? "-" : "+"}${rounded(Math.abs(z), 3)}`;

export const pValue = (p) => amount(p, 3);

export const enrichment = (row) =>
  typeof row.enrichment === "number" ? rounded(row.enrichment, 3) : UNKNOWN;

export function duration(seconds) {
  if (seconds < 0.1) return `${amount(seconds * 1000, 2)} ms`;
  if (seconds < 1) return `${rounded(seconds, 2)} s`;
  if (seconds < 60) return `${(Math.floor(10 * seconds + 0.5) / 10).toFixed(1)} s`;
  const [minutes, hours, days] = [60, 3600, 86400].map((unit) => Math.floor(seconds / unit));
  if (!hours) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return days ? `${whole(days)} d ${hours % 24} h` : `${hours} h ${minutes % 60} min`;
}

export const isExact = (row) => typeof row.exact_count === "string";

/** How far the interval reaches on its longer side, as a share of the estimate; null if unknown. */
export function relativeError(row) {
  if (isExact(row)) return 0;
  if (!row.estimate || row.low === null || row.high === null) return null;
  return Math.max(row.high - row.estimate, row.estimate - row.low) / row.estimate;
}

/** Enough digits to tell the ends of the interval apart, and no more. */
function digitsOf(row) {
  const error = relativeError(row);
  return error ? Math.min(Math.max(2 - exponentOf(error), 3), MOST_DIGITS) : USUAL_DIGITS;
}

export const estimate = (row) =>
  isExact(row) ? whole(BigInt(row.exact_count)) : amount(row.estimate, digitsOf(row));

export function margin(row) {
  if (isExact(row)) return "exact";
  if (row.estimate === 0)
    return row.high === null ? "bound unknown" : `at most ${amount(row.high)}`;
  return relativeError(row) === null ? "error unknown" : `±${percent(relativeError(row), 2)}`;
}

export function interval(row) {
  if (isExact(row) || row.low === null || row.high === null) return UNKNOWN;
  return `${amount(row.low, digitsOf(row))} to ${amount(row.high, digitsOf(row))}`;
}

/** The mean is rounded where its spread is. */
export function meanAndSpread(mean, spread) {
  const digits = mean && spread ? 2 + exponentOf(mean) - exponentOf(spread) : USUAL_DIGITS;
  const text = amount(mean, Math.min(Math.max(digits, 2), MOST_DIGITS));
  return spread === null ? text : `${text} ± ${amount(spread, 2)}`;
}

export function total({ total: overall, exact, classes, class_count }) {
  if (overall.estimate === null) return [UNKNOWN, "no estimate"];
  if (!exact) return [estimate(overall), margin(overall)];
  if (classes.length === class_count)
    return [whole(classes.reduce((sum, row) => sum + BigInt(row.exact_count), 0n)), "exact"];
  if (overall.estimate < 2 ** 53) return [whole(Math.trunc(overall.estimate)), "exact"];
  return [amount(overall.estimate), "exact, shown rounded"];
}

export const dropped = (graph) =>
  [
    graph.self_loops_dropped && counted(graph.self_loops_dropped, "self-loop"),
    graph.duplicates_dropped && counted(graph.duplicates_dropped, "repeated edge"),
  ]
    .filter(Boolean)
    .join(" and ");

export const isTyped = (job) => Boolean(job.vertex_types?.length || job.edge_types?.length);

export const isDirect = (job) => job.null_model?.model === "direct";

export function nullModel(job) {
  if (isDirect(job))
    return "the counts expected with the same degrees, estimated without random graphs";
  const { model = "degrees", graphs } = job.null_model;
  const toward = model === "degrees" && isTyped(job) ? " toward every type" : "";
  return `${counted(graphs, "random graph")} ${RANDOM_GRAPHS[model] ?? "of your own"}${toward}`;
}

export function ending(job) {
  if (job.stop_reason === "limit" && isDirect(job)) return "estimated the expected counts";
  if (job.stop_reason === "limit" && job.null_model)
    return `counted ${counted(job.null_model.graphs, "random graph")}`;
  return ENDINGS[job.stop_reason] ?? job.status;
}

export const isSignificant = (row) => typeof row.q === "number" && row.q < SIGNIFICANT;

export function mostSurprising(rows, top) {
  const compare = (a, b) => (a > b) - (a < b);
  return rows
    .map((row) => [...surprise(row), row])
    .sort((a, b) => compare(a[0], b[0]) || compare(a[1], b[1]))
    .slice(0, top)
    .map((ranked) => ranked.at(-1));
}

function surprise(row) {
  if (row.p_over === null || row.p_under === null) {
    if (row.null_mean === null) return [Infinity, 0];
    const counts = [row.estimate + FEW, row.null_mean + FEW];
    return [Infinity, -Math.max(...counts) / Math.min(...counts)];
  }
  const withoutZ = row.estimate !== row.null_mean ? Infinity : 0;
  return [Math.min(row.p_over, row.p_under), -(row.z === null ? withoutZ : Math.abs(row.z))];
}

// Only the page needs the rest.

export const className = (row) => row.name ?? row.shape ?? row.id;

export const graphName = (holder) => holder.filename ?? "Unnamed graph";

export const graphSize = (graph) =>
  `${counted(graph.vertices, "vertex", "vertices")}, ${counted(graph.edges, "edge")}`;

/** The service's messages start in lower case, to follow a colon in a terminal. */
export const sentence = (text) =>
  text
    .replace(/^(?!k )[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1))
    .replace(/[^.?!]$/, "$&.");

/** The kind of a job, with what sets it apart from the usual one. */
export function jobKind({ kind, options }) {
  const induced = options.induced === false ? "non-induced " : "";
  return `${induced}${options.connected === false ? "triad " : ""}${kind}`;
}
