// Numbers and states as a person reads them.

export const UNKNOWN = "–";
export const SIGNIFICANT = 0.05; // the false-discovery rate under which a class is marked

const LONGEST_PLAIN = 1e12;
const SMALLEST_PLAIN_SHARE = 1e-6;
const USUAL_DIGITS = 4;
const MOST_DIGITS = 12;
const ENDINGS = {
  deadline: "stopped at the deadline",
  precision: "reached the precision",
  exact: "counted exactly",
  max_tasks: "ran all its tasks",
  limit: "reached its limit",
  cancelled: "cancelled",
};

const formats = new Map();

function rounded(value, digits) {
  if (!formats.has(digits)) {
    formats.set(digits, new Intl.NumberFormat("en", { maximumSignificantDigits: digits }));
  }
  return formats.get(digits).format(value);
}

export const whole = (number) => number.toLocaleString("en");

export const counted = (number, one, many = `${one}s`) =>
  `${whole(number)} ${number === 1 ? one : many}`;

export const powerOfTen = (exponent) =>
  `10${[...String(exponent)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("")}`;

function scientific(value, digits) {
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return `${mantissa} × ${powerOfTen(Number(exponent))}`;
}

export function amount(value, digits = USUAL_DIGITS) {
  if (value === null) return UNKNOWN;
  return value >= LONGEST_PLAIN ? scientific(value, digits) : rounded(value, digits);
}

export function percent(share, digits = 3) {
  if (share === null) return UNKNOWN;
  const tiny = share > 0 && share < SMALLEST_PLAIN_SHARE;
  return `${tiny ? scientific(100 * share, 2) : rounded(100 * share, digits)}%`;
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
  if (error === null) return USUAL_DIGITS;
  return Math.min(Math.max(Math.ceil(-Math.log10(error)) + 2, 3), MOST_DIGITS);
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
  if (!mean || !spread) return amount(mean) + (spread === null ? "" : ` ± ${amount(spread, 2)}`);
  const digits = 2 + Math.floor(Math.log10(mean)) - Math.floor(Math.log10(spread));
  return `${amount(mean, Math.min(Math.max(digits, 2), MOST_DIGITS))} ± ${amount(spread, 2)}`;
}

export const className = (row) => row.name ?? row.id;

export const isSignificant = (row) => typeof row.q === "number" && row.q < SIGNIFICANT;

export const signed = (z) =>
  z === null ? UNKNOWN : `${z < 0 ? "−" : "+"}${rounded(Math.abs(z), 3)}`;

export function duration(seconds) {
  if (seconds < 1) return `${rounded(seconds * 1000, 3)} ms`;
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${whole(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

export const graphName = (holder) => holder.filename ?? "Unnamed graph";

export const graphSize = (graph) =>
  `${counted(graph.vertices, "vertex", "vertices")}, ${counted(graph.edges, "edge")}`;

export const ending = (job) => ENDINGS[job.stop_reason] ?? job.status;

/** The service's messages start in lower case, to follow a colon in a terminal. */
export const sentence = (text) =>
  text
    .replace(/^(?!k )[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1))
    .replace(/[^.?!]$/, "$&.");
