/** What the organisations file may say. A message continues a sentence that starts with the field's name. */
import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import { SCOPES, type Scope } from '../../access/caller.js';
import type { Organisation } from '../../access/organisations.js';
import { readNumber, withoutSeparators, type NumberRules } from '../../person/identity-number.js';
import { isOrganisationNumber } from '../../person/organisation-number.js';
import { asProblem } from '../../platform/problem.js';
import { integer, refuse } from '../settings/fields.js';
import { plainName } from './loose-json.js';

export interface FileRules {
  readonly numbers: NumberRules;
  /** Whether the gateway can ask in an organisation's name. */
  readonly canActOnBehalf: boolean;
}

/** The least that is of use, so that a forgotten field opens nothing confidential. */
const USUAL_RIGHTS: readonly Scope[] = ['person.read'];

/** A misplaced identity number must not reach the log, so nothing with digits is quoted. */
function shown(word: string, otherwise: string): string {
  return /^[\p{L} ._/:$-]{1,60}$/u.test(word) ? `"${word}"` : otherwise;
}

/** An object with these fields, in any case. Another field is refused: a misspelt `rights` would give the default ones. */
function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const names = Object.keys(shape);
  return z.preprocess(
    (value, context) => {
      if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
      const known = Object.entries(value).flatMap(([written, field]: [string, unknown]) => {
        const name = names.find(
          (each) => plainName(each) === plainName(written).replace('organiz', 'organis'),
        );
        if (name === undefined) {
          const message = `has no ${shown(written, 'such field')}. The fields are: ${names.join(', ')}.`;
          context.issues.push({ code: 'custom', message, input: undefined, params: { field: written } });
        }
        return name === undefined ? [] : [[name, field] as const];
      });
      const result = Object.fromEntries(known);
      return Object.keys(result).length === known.length ? result : refuse(context, 'has a field twice.');
    },
    z.object(shape, 'must be an object, in { }.'),
  );
}

const text = z.string({
  error: ({ input }) => (input === undefined ? 'is missing.' : 'must be a single value.'),
});

/** A list in brackets, or one text with `separator` between its items. */
function listOf<Item>(item: z.ZodType<Item>, separator: RegExp): z.ZodType<Item[]> {
  const split = (value: unknown): unknown[] =>
    typeof value === 'string' ? value.split(separator).filter((part) => part.trim() !== '') : [value];
  return z
    .preprocess(
      (value) => (Array.isArray(value) || typeof value === 'string' ? [value].flat().flatMap(split) : value),
      z.array(item, 'must be a list, in [ ].'),
    )
    .transform((items) => [...new Set(items)].sort());
}

/** Invoices write the number as `NO 311 000 012 MVA`. */
const organisationNumber = text.transform((written, context) => {
  const digits = withoutSeparators(written).replace(/^NO|MVA$/gi, '');
  if (!/^\d{9}$/.test(digits)) return refuse(context, 'must be an organisation number of nine digits.');
  if (isOrganisationNumber(digits)) return digits;
  return refuse(context, `${digits} has a wrong check digit. Look for a typing error.`);
});

const right = text.transform(
  (written, context) =>
    SCOPES.find((scope) => plainName(scope) === plainName(written)) ??
    refuse(
      context,
      `has ${shown(written.trim(), 'an item')}, which is not a right. The rights are: ${SCOPES.join(', ')}.`,
    ),
);

/** Spaces may group the digits. A dot or comma may not, since it could also start decimals. */
const rate = text.transform((written) => written.replace(/\s/g, '')).pipe(integer(0, 1_000_000_000));

const flag = text.transform((written) => written.trim()).pipe(z.stringbool('must be true or false.'));

/** A name in a legacy code page has lost its Norwegian and Sami letters by now, and it is shown to officers. */
const name = text
  .refine((written) => !written.includes('\uFFFD'), 'is not UTF-8. Save the file as UTF-8.')
  .transform(
    (written) =>
      stripVTControlCharacters(written)
        .normalize('NFC')
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim() || undefined,
  );

function officer(numbers: NumberRules): z.ZodType<string> {
  return text.transform((value, context) => {
    try {
      return readNumber({ value }, numbers, 'has a number that');
    } catch (error) {
      return refuse(context, asProblem(error).message);
    }
  });
}

/** The whole file. `organisations` is its list, with the defaults filled in. */
export function fileSchema({ numbers, canActOnBehalf }: FileRules): z.ZodType<Organisation[]> {
  const terms = {
    rights: listOf(right, /[\s,;]/).optional(),
    ratePerMinute: rate.optional(),
    onBehalf: flag
      .refine((on) => !on || canActOnBehalf, 'needs a gateway with onBehalfOf, and the one in use has none.')
      .optional(),
  };
  const entry = fields({
    number: organisationNumber,
    name: name.nullish(),
    ...terms,
    officers: listOf(officer(numbers), /[,;\n]/).nullish(),
    units: z.array(fields({ number: organisationNumber, name }), 'must be a list, in [ ].').nullish(),
  });
  const entries = z.array(
    z.preprocess((value) => (typeof value === 'string' ? { number: value } : value), entry),
    'must be given, as a list in [ ].',
  );

  return fields({ defaults: fields(terms).optional(), organisations: entries }).transform(
    ({ defaults, organisations }, context) =>
      organisations.map((own, index): Organisation => {
        const first = organisations.findIndex(({ number }) => number === own.number);
        if (first < index) {
          const message = `${own.number} is also that of organisation ${first + 1}. Keep one of them.`;
          context.issues.push({
            code: 'custom',
            message,
            input: undefined,
            path: ['organisations', index, 'number'],
          });
        }
        return {
          number: own.number,
          name: own.name ?? undefined,
          rights: own.rights ?? defaults?.rights ?? USUAL_RIGHTS,
          ratePerMinute: own.ratePerMinute ?? defaults?.ratePerMinute,
          onBehalf: own.onBehalf ?? defaults?.onBehalf ?? false,
          officers: own.officers ?? [],
          units: own.units ?? undefined,
        };
      }),
  );
}
