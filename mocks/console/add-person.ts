/** Checks the form for a new person, and puts them in the register. */
import { DateTime } from 'luxon';
import { z } from 'zod';
import { buildPerson } from '../persons/builder.js';
import { numberOf, type PersonDocument } from '../persons/document.js';
import { protectionSchema, REGISTER_ZONE, type AddressSpec } from '../persons/entries.js';
import { isSynthetic, numberKindSchema, sexSchema } from '../persons/numbers.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { summarise } from '../sandbox/summary.js';
import type { Action } from './action.js';
import { search } from './ask.js';
import { FormError, isoDate, withoutSeparators } from './forms.js';
import { personPath } from './paths.js';
import { nameOf } from './person-facts.js';

const STREET = /^(.+?)\s+(\d+)\s?(\p{L})?$/u;

const text = (missing: string): z.ZodString => z.string(missing).max(200, 'Use at most 200 characters.');
const fourDigits = (what: string): z.ZodString =>
  z.string(`Give the ${what}.`).regex(/^\d{4}$/, `A ${what} has four digits.`);

function birthDateMistake(date: string): string | undefined {
  if (!/^\d{4}(-\d\d-\d\d)?$/.test(date)) return 'Write it as 1985-03-14, 14.03.1985 or 1985.';
  const day = DateTime.fromISO(date, { zone: REGISTER_ZONE });
  if (!day.isValid) return 'There is no such day.';
  if (day.year < 1900) return 'Give a year from 1900 on.';
  return day > DateTime.now() ? 'That is in the future.' : undefined;
}

const personSchema = z.object({
  givenName: text('Give a given name.'),
  middleName: text('').optional(),
  familyName: text('Give a family name.'),
  birthDate: z
    .string('Give a birth date, or a year.')
    .transform(isoDate)
    .superRefine((date, context) => {
      const mistake = birthDateMistake(date);
      if (mistake) context.addIssue(mistake);
    }),
  sex: sexSchema.optional(),
  protection: protectionSchema.optional(),
  kind: numberKindSchema.optional(),
});

const homeSchema = z
  .object({
    street: text('').regex(STREET, 'End with the house number, as in Prøveveien 14B.'),
    postalCode: fourDigits('postcode'),
    city: text('Give the town.'),
    municipality: fourDigits('municipality number'),
  })
  .transform(({ street: line, ...place }): AddressSpec => {
    const [, street, houseNumber, letter] = STREET.exec(line) ?? [];
    return { street, houseNumber, letter: letter?.toUpperCase(), ...place };
  });

async function numberMistake(sandbox: Sandbox, number: string): Promise<string | undefined> {
  if (!/^\d{11}$/.test(number)) return 'An identity number has 11 digits.';
  if (!isSynthetic(number))
    return 'Use a test number, with 80 or 65 added to the month. Real people must stay out.';
  const holder = sandbox.register.population.find(number);
  if (holder) return `${nameOf(holder)} has that number.`;
  // The service judges the check digits, since a person whose number it refuses could never be looked up.
  const { status, body } = await search(sandbox, 'clinic', 'Person', { identifier: number });
  return status === 400 ? summarise(status, body).notes.join(' ') : undefined;
}

export const addPerson: Action = async (sandbox, form) => {
  const number = form.number && withoutSeparators(form.number);
  const wrongNumber = number === undefined ? undefined : await numberMistake(sandbox, number);
  const person = personSchema.safeParse(form);
  const home = form.street === undefined ? undefined : homeSchema.safeParse(form);
  if (!person.success || home?.success === false || wrongNumber) {
    const issues = [...(person.error?.issues ?? []), ...(home?.error?.issues ?? [])];
    throw new FormError('Nobody was added. Correct the marked fields.', {
      ...Object.fromEntries(issues.map(({ path, message }) => [String(path[0]), message])),
      ...(wrongNumber && { number: wrongNumber }),
    });
  }

  const build = (): PersonDocument => buildPerson({ ...person.data, number, address: home?.data ?? null });
  let document = build();
  // A number that is made here can be one that a persons file has used.
  while (number === undefined && sandbox.register.population.find(numberOf(document))) document = build();
  sandbox.register.add(document);
  return { notice: 'The person has been added.', goTo: personPath(numberOf(document)) };
};
