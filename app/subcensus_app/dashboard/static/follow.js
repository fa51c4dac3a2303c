// Following one job to its end, through lost connections.

import { ApiError, readHistory, readJob } from "./api.js";

export const MOST_ROWS = 50_000; // that the page loads; the downloads hold all
const LIVE_ROWS = 300; // while the job runs, so that watching takes little from its master
const ROWS_PER_REQUEST = 5_000;
const WAIT_SECONDS = 0.3;
const HIDDEN_WAIT_SECONDS = 4;
const HISTORY_EVERY_MS = 900;
const RETRY_MS = 1_000;

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Yields `{job, history}` until the job has ended and its classes are loaded, or until aborted. */
export async function* follow(id, signal) {
  async function patiently(read) {
    for (;;) {
      signal.throwIfAborted();
      try {
        const answer = await read();
        signal.throwIfAborted();
        return answer;
      } catch (error) {
        if (!(error instanceof ApiError && error.passing)) throw error;
        await pause(RETRY_MS);
      }
    }
  }

  let job, history;
  let historyDue = 0;
  do {
    const wait = job ? (document.hidden ? HIDDEN_WAIT_SECONDS : WAIT_SECONDS) : 0;
    job = await patiently(() => readJob(id, { limit: LIVE_ROWS, wait }));
    if (job.finished_at || performance.now() >= historyDue) {
      history = await patiently(() => readHistory(id));
      historyDue = performance.now() + HISTORY_EVERY_MS;
    }
    yield { job, history };
  } while (!job.finished_at);

  while (job.classes && job.classes.length < Math.min(job.class_count, MOST_ROWS)) {
    const offset = job.classes.length;
    const limit = Math.min(ROWS_PER_REQUEST, MOST_ROWS - offset);
    const { classes } = await patiently(() => readJob(id, { limit, offset }));
    if (!classes.length) return;
    job = { ...job, classes: job.classes.concat(classes) };
    yield { job, history };
  }
}
