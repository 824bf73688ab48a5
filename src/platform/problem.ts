import { KINDS, REASONS, type ProblemKind, type Reason } from './reasons.js';

/** One of several things wrong with a request. */
export interface Fault {
  /** Where in the resource, if it is about one. */
  readonly path?: string;
  /** In place of the problem's own. */
  readonly reason?: Reason;
  readonly text: string;
}

export interface ProblemOptions {
  readonly retryAfterSeconds?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly faults?: readonly Fault[];
  /** For the operator's log and never for the caller. */
  readonly detail?: string;
  /** The true reason, for the audit log, where the caller must not learn it. */
  readonly auditReason?: string;
  /** The same, where it is true of some of the numbers that the request named, and not of the others. */
  readonly auditReasons?: ReadonlyMap<string, string>;
}

/**
 * A refusal or failure that the caller is told about. `reason` is a code from reasons.ts, and the message
 * names the cause and the remedy. Nothing in it may hold personal data, which is why it takes no `cause`:
 * library errors quote URLs, tokens and input.
 */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly kind: ProblemKind;
  readonly reason: Reason;
  readonly status: number;
  readonly options: ProblemOptions;

  constructor(reason: Reason, message: string, options: ProblemOptions = {}) {
    super(message);
    this.kind = REASONS[reason][0];
    this.status = KINDS[this.kind][0];
    this.reason = reason;
    this.options = options;
  }
}

/** What may be logged of a foreign error: its code or class, since its message can quote data. */
export function errorCode(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown';
  return 'code' in error && typeof error.code === 'string' ? error.code : error.name;
}

/** Any other error is a fault of ours. Where it happened is logged. Its message is not, since it can quote data. */
export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const stack = error instanceof Error ? (error.stack ?? '').replace(error.message, '') : '';
  const frames = stack.split('\n').filter((line) => line.startsWith('    at '));
  const text = 'This service failed. Give its operator the X-Request-ID of this answer.';
  return new Problem('internal-error', text, { detail: [errorCode(error), ...frames].join('\n') });
}
