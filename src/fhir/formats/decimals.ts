/**
 * In FHIR a decimal's digits give its precision, so 1.50 must come back as 1.50. A JavaScript number cannot hold that.
 * Such a decimal is kept as a string with a mark before its digits, and the writers of JSON and XML take the mark off.
 */
import { randomBytes } from 'node:crypto';

/** No valid text has a NUL. The rest is random, so that a caller cannot send a string that passes for a number. */
const MARK = `\0${randomBytes(6).toString('hex')}`;
const MARKED_IN_JSON = new RegExp(String.raw`"\\u0000${MARK.slice(1)}([^"]+)"`, 'g');

/** `literal` must be a number by JSON's grammar, which is also FHIR's. */
export function readNumberLiteral(literal: string): number | string {
  return String(Number(literal)) === literal ? Number(literal) : MARK + literal;
}

/** The digits of a number, in either of the forms that `readNumberLiteral` gives. Nothing for any other value. */
export function digitsOf(value: unknown): string | undefined {
  if (typeof value === 'number') return String(value);
  return typeof value === 'string' && value.startsWith(MARK) ? value.slice(MARK.length) : undefined;
}

/** For comparing a decimal with another. */
export function sizeOfDecimal(value: unknown): number {
  return Number(digitsOf(value));
}

/** As `JSON.stringify`, with each decimal in its own digits. */
export function toJson(value: object, pretty = false): string {
  return JSON.stringify(value, null, pretty ? 2 : undefined).replace(MARKED_IN_JSON, '$1');
}
