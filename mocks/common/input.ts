import type { z } from 'zod';

/** A mistake by whoever drives the kit. `status` is what the control API answers with. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly status: number;

  constructor(message: string, status = 400) {
    super(message);
    this.status = status;
  }
}

export function refuse(message: string): never {
  throw new InputError(message);
}

/** Parses `value`, or names each field that is wrong. */
export function checked<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const causes = result.error.issues.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
  throw new InputError(`Not a valid ${what}. ${causes.join('; ')}`);
}

/** Makes users' text safe to print, since a terminal would obey any escape sequences in it. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\uFFFD');

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Follows a path into data of any shape. */
export function dig(value: unknown, ...path: string[]): unknown {
  return path.reduce((found, key) => (isObject(found) ? found[key] : undefined), value);
}

export function textAt(value: unknown, ...path: string[]): string | undefined {
  const found = dig(value, ...path);
  return typeof found === 'string' ? found : undefined;
}
