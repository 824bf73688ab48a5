/** How far a long command has come. It goes to standard error, so that standard output holds only the result. */

/** Names the step under way, and how much of it is done. It is cheap, so call it as often as you like. */
export type ReportProgress = (step: string, done?: number, total?: number) => void;

export interface ProgressOutput {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const TERMINAL_INTERVAL_MS = 200;
/** Without a terminal the lines end up in a log or a mail from cron, so a short run prints none. */
const LOG_INTERVAL_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

function amount(done?: number, total?: number): string {
  if (done === undefined) return '';
  const count = (value: number): string => value.toLocaleString('en');
  if (!total) return `: ${count(done)}`;
  return `: ${count(done)} of ${count(total)} (${Math.min(100, Math.floor((100 * done) / total))}%)`;
}

/**
 * Shows the latest report until `work` ends. A terminal gets one line, which is rewritten and at last cleared, so print
 * the result afterwards. The time is counted up between reports too, so that a long statement does not look like a hang.
 */
export async function withProgress<T>(
  work: (report: ReportProgress) => Promise<T>,
  output: ProgressOutput = process.stderr,
): Promise<T> {
  const startedAt = performance.now();
  let latest: Parameters<ReportProgress> | undefined;
  let mustClear = false as boolean;

  function show(): void {
    if (latest === undefined) return;
    const [step, done, total] = latest;
    const line = `${step}${amount(done, total)}, ${Math.round((performance.now() - startedAt) / 1000)} s`;
    mustClear = output.isTTY === true;
    // A line that wrapped could not be rewritten.
    output.write(mustClear ? CLEAR_LINE + line.slice(0, (output.columns || 80) - 1) : `${line}\n`);
  }

  const timer = setInterval(show, output.isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS).unref();
  try {
    return await work((...report) => (latest = report));
  } finally {
    clearInterval(timer);
    if (mustClear) output.write(CLEAR_LINE);
  }
}
