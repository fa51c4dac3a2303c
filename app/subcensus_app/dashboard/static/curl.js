// The commands that start a job again and fetch its answer.

import { defaults } from "./job_form.js";

const LONGEST_WAIT = 3600;

const quoted = (text) =>
  /^[\w.,:/=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export function curlCommands(job, needsToken) {
  const url = (path) => quoted(new URL(path, document.baseURI).href);
  const curl = needsToken ? 'curl -H "Authorization: Bearer $SUBCENSUS_API_TOKEN"' : "curl";
  const fields = Object.entries({ graph_id: job.graph_id, ...job.options })
    .filter(([name, value]) => value !== null && value !== defaults[name])
    // JSON.parse has rounded a seed of over 53 bits, and a wrong seed is worse than none.
    .filter(([name, value]) => name !== "seed" || Number.isSafeInteger(value))
    .map(([name, value]) => `-F ${quoted(`${name}=${value}`)}`);
  const wait = Math.min(Math.ceil(job.options.deadline ?? Infinity) + 1, LONGEST_WAIT);
  return [
    `${curl} ${url(job.kind)} ${fields.join(" ")}`,
    `${curl} ${url(`${job.kind}/${job.id}?wait=${wait}`)}`,
  ].join("\n");
}
