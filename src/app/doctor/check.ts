/** What a check of `doctor` is. Each has a file in this folder, and a line in examine.ts. */
import { errorCode, Problem } from '../../platform/problem.js';
import type { Environment } from '../settings/environment.js';
import type { readSettings } from '../settings/settings.js';

export interface Diagnosis {
  readonly name: string;
  /** Only `FAILED` makes `doctor` exit with 1. */
  readonly state: 'ok' | 'warning' | 'FAILED' | 'skipped';
  readonly text: string;
  readonly remedy?: string;
}

export type CheckedSettings = ReturnType<typeof readSettings>;

/** Yields a diagnosis for each thing that it tries, and none if it does not apply to these settings. */
export type Check = (
  settings: CheckedSettings,
  env: Environment,
) => AsyncIterable<Diagnosis> | Iterable<Diagnosis>;

export interface Warning {
  readonly warning: string;
  /** In place of the remedy for a failure. */
  readonly remedy?: string;
}

/** Thrown inside `attempt`, to fail with this text. */
export function failure(text: string): Problem {
  return new Problem('check-failed', text);
}

/**
 * The trial passes by returning a text, warns by returning a `Warning`, and fails by throwing.
 * Of a foreign error only the code is shown, since its message can quote a secret.
 */
export async function attempt(
  name: string,
  remedy: string,
  trial: () => Promise<string | Warning> | string | Warning,
): Promise<Diagnosis> {
  try {
    const result = await trial();
    if (typeof result === 'string') return { name, state: 'ok', text: result };
    return { name, state: 'warning', text: result.warning, remedy: result.remedy ?? remedy };
  } catch (error) {
    const text = error instanceof Problem ? (error.options.detail ?? error.message) : errorCode(error);
    return { name, state: 'FAILED', text, remedy };
  }
}
