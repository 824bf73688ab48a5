/** Schemas for single variables. A message continues a sentence that starts with the variable's name. */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { errorCode } from '../../platform/problem.js';
import { isSafeUrl } from '../../platform/safe-url.js';
import { decode } from './text-file.js';

export const missing = (meaning: string): string => `is missing. Set it to ${meaning}.`;

export const required = (meaning: string): z.ZodString => z.string(missing(meaning));

export const optional = z.string().optional();

function hasOnlyHostAndPath(text: string): boolean {
  const url = URL.parse(text);
  // A bare ? or # gives no query or fragment, and would still end up in every link.
  return !(/[?#]/.test(text) || url?.username || url?.password);
}

export function url(meaning: string): z.ZodString {
  return required(meaning)
    .refine(isSafeUrl, 'must be an https URL, or http on loopback.')
    .refine(hasOnlyHostAndPath, 'must have no query, fragment or user name.');
}

/** In its usual spelling, and without a trailing slash. */
export function baseUrl(text: string): string {
  return new URL(text).href.replace(/\/+$/, '');
}

const SYNONYMS = new Map([
  ...['yes', 'on', '1'].map((word) => [word, 'true'] as const),
  ...['no', 'off', '0'].map((word) => [word, 'false'] as const),
  ['warning', 'warn'],
]);

function usualSpelling(text: unknown): unknown {
  if (typeof text !== 'string') return text;
  const lower = text.toLowerCase();
  return SYNONYMS.get(lower) ?? lower;
}

/** The values are in lower case, and may be typed in any. The first is the default. */
export function choice<const Value extends string>(...values: [Value, ...Value[]]): z.ZodType<Value> {
  return z
    .preprocess(usualSpelling, z.literal(values, `must be one of: ${values.join(', ')}.`))
    .optional()
    .transform((value) => value ?? values[0]);
}

export function integer(least: number, most: number): z.ZodType<number, string> {
  const message = `must be a whole number from ${least} to ${most}.`;
  return z
    .string()
    .regex(/^\d+$/, message)
    .transform(Number)
    .refine((value) => value >= least && value <= most, message);
}

/** A comma, a new line (also written `\n`), or a semicolon that does not start a parameter of a URI. */
const SEPARATOR = /[,\r\n]|\\[rn]|;(?![\w-]+=)/;

function splitList(text: string): string[] {
  return text
    .split(SEPARATOR)
    .map((item) => item.trim())
    .filter(Boolean);
}

export const list = z.string().transform(splitList);

/** Refuses a list by the position of its first wrong entry, which is never quoted. */
export function eachEntry(
  holds: (entry: string) => boolean,
  rule: string,
): (entries: string[], context: z.RefinementCtx) => string[] {
  return (entries, context) => {
    const wrong = entries.findIndex((entry) => !holds(entry));
    if (wrong >= 0) refuse(context, `must be ${rule}. Entry ${wrong + 1} of ${entries.length} is not.`);
    return entries;
  };
}

export const ORGANISATION_NUMBER = /^\d{9}$/;

/** The numbers are often written in groups of three, and in a long list with a comment after each. */
export function splitOrganisations(text: string): string[] {
  return splitList(text.replace(/(^|\s)#.*/g, '$1')).flatMap((entry) =>
    /^\d{9}(\s+\d{9})+$/.test(entry) ? entry.split(/\s+/) : entry.replace(/\s/g, ''),
  );
}

/** Organisation numbers, or `*` for all. */
export function organisations(text: z.ZodType<string>): z.ZodType<ReadonlySet<string> | '*'> {
  const checked = eachEntry(
    (number) => ORGANISATION_NUMBER.test(number),
    'nine-digit organisation numbers with commas between them, or * alone',
  );
  return text.transform((value, context) =>
    value === '*' ? value : new Set(checked(splitOrganisations(value), context)),
  );
}

/** Reports an issue from inside a transform. `name` is needed where the transform spans several variables. */
export function refuse(context: z.RefinementCtx, message: string, name?: string): never {
  context.issues.push({ code: 'custom', message, input: undefined, path: name ? [name] : [] });
  return z.NEVER;
}

function readText(path: string, context: z.RefinementCtx): string {
  try {
    return decode(readFileSync(path));
  } catch (error) {
    return refuse(context, `names a file that cannot be read (${errorCode(error)}).`);
  }
}

/** The text of the file that the variable names. */
export function file(meaning: string): z.ZodType<string, string> {
  return required(`the path of ${meaning}`).transform(readText);
}

/** The text of a key's file. Some platforms can pass a secret only as a variable, so the key itself will do too. */
export const keyText = required('the path of a private key as JWK or PEM, or to the key itself').transform(
  (value, context) => (/^(-----BEGIN |\{\s*")/.test(value) ? value : readText(value, context)),
);

/**
 * The `when` of a rule that spans several variables: it runs as long as the named ones could be read.
 * By default zod would skip it after a fault in any variable, and the operator would meet it only at the next start.
 */
export function whenRead(...names: string[]): (payload: z.core.ParsePayload) => boolean {
  return ({ issues }) => !issues.some((issue) => !issue.continue && names.includes(String(issue.path?.[0])));
}
