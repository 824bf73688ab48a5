/** Each kind has one HTTP status and one FHIR issue code; see fhir/outcome.ts. */
export type ProblemKind =
  | 'invalid-value'
  | 'unsupported'
  | 'unsafe'
  | 'missing'
  | 'too-costly'
  | 'unreadable'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'method-not-allowed'
  | 'not-acceptable'
  | 'conflict'
  | 'duplicate'
  | 'expired'
  | 'stale'
  | 'too-large'
  | 'unsupported-media'
  | 'unprocessable'
  | 'throttled'
  | 'internal'
  | 'not-implemented'
  | 'register-fault'
  | 'unavailable'
  | 'timeout';

/** One of several things wrong with a resource. */
export interface Fault {
  readonly path: string;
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
}

/**
 * A refusal or failure that the caller is told about. `reason` is a stable code, and the message names
 * the cause and the remedy. Nothing in it may hold personal data, which is why it takes no `cause`:
 * library errors quote URLs, tokens and input.
 */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly kind: ProblemKind;
  readonly reason: string;
  readonly options: ProblemOptions;

  constructor(kind: ProblemKind, reason: string, message: string, options: ProblemOptions = {}) {
    super(message);
    this.kind = kind;
    this.reason = reason;
    this.options = options;
  }
}

/** What may be logged of a foreign error: its code or class, since its message can quote data. */
export function errorCode(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown';
  return 'code' in error && typeof error.code === 'string' ? error.code : error.name;
}
