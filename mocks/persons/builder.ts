import { z } from 'zod';
import { checked } from '../common/input.js';
import type { PersonDocument } from './document.js';
import {
  addressSpecSchema,
  current,
  forwardingBox,
  nameText,
  numberEntry,
  past,
  personName,
  protectionSchema,
  residence,
  retired,
  USUAL_MOVING_DAY,
} from './entries.js';
import { isSynthetic, kindOf, numberKindSchema, sexSchema, syntheticNumber } from './numbers.js';

export const syntheticNumberSchema = z
  .string()
  .refine(isSynthetic, 'expected a synthetic number: 11 digits, with 80 or 65 added to the month');

export const personSpecSchema = z.strictObject({
  number: syntheticNumberSchema.optional().describe('Made from birthDate, sex and kind when left out.'),
  kind: numberKindSchema.default('foedselsnummer'),
  formerNumbers: z.array(syntheticNumberSchema).default([]),
  givenName: nameText.default('Test'),
  middleName: nameText.optional(),
  familyName: nameText.default('Person'),
  sex: sexSchema.default('kvinne'),
  birthDate: z
    .union([z.iso.date(), z.string().regex(/^\d{4}$/, 'expected YYYY-MM-DD or YYYY')], {
      error: 'expected YYYY-MM-DD or YYYY',
    })
    .default('1985-03-14'),
  citizenship: z
    .string()
    .regex(/^[A-Z]{3}$/, 'expected an alpha-3 country code')
    .default('NOR'),
  status: z.string().optional().describe('Follows from the kind of number and diedOn when left out.'),
  diedOn: z.iso.date().optional(),
  protection: protectionSchema.default('ugradert'),
  address: addressSpecSchema
    .nullable()
    .optional()
    .describe('The residence, or null for none. A D-nummer holder has none unless it is given.'),
  fields: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("Register fields, in the register's own form, that replace what was built. Null removes one."),
});

export type PersonSpec = Omit<z.input<typeof personSpecSchema>, 'fields'> & {
  fields?: { [Field in keyof PersonDocument]: PersonDocument[Field] | null };
};

/** Builds a register document from a few plain facts. Everything has a default. */
export function buildPerson(input: PersonSpec = {}): PersonDocument {
  const spec = checked(personSpecSchema, input, 'person spec');
  const { birthDate, sex, kind, protection, diedOn } = spec;
  const hasDay = birthDate.length > 4;
  const firstDay = hasDay ? birthDate : `${birthDate}-01-01`;
  const number = spec.number ?? syntheticNumber({ birthDate: firstDay, sex, kind });
  const isResident = kindOf(number) === 'foedselsnummer';

  const document: PersonDocument = {
    identifikasjonsnummer: [numberEntry(number), ...spec.formerNumbers.map(numberEntry).map(retired)],
    status: [current({ status: spec.status ?? (diedOn ? 'doed' : isResident ? 'bosatt' : 'midlertidig') })],
    navn: [current(personName(spec.givenName, spec.familyName, spec.middleName))],
    kjoenn: [current({ kjoenn: sex })],
    foedsel: [
      current({
        foedselsaar: birthDate.slice(0, 4),
        ...(hasDay && { foedselsdato: birthDate }),
        foedeland: spec.citizenship,
      }),
    ],
    sivilstand: [current({ sivilstand: isResident ? 'ugift' : 'uoppgitt' })],
    statsborgerskap: [current({ statsborgerskap: spec.citizenship })],
  };
  if (diedOn) document.doedsfall = current({ doedsdato: diedOn });
  if (protection !== 'ugradert') document.adressebeskyttelse = [current({ graderingsnivaa: protection })];
  if (protection === 'strengtFortrolig') document.postadresse = [forwardingBox()];

  const address = spec.address === undefined && isResident ? addressSpecSchema.parse({}) : spec.address;
  if (address) {
    // Whoever was not alive on the usual day has lived there since birth.
    const wasAlive = firstDay <= USUAL_MOVING_DAY && (diedOn ?? USUAL_MOVING_DAY) >= USUAL_MOVING_DAY;
    const { movedOn = wasAlive ? USUAL_MOVING_DAY : firstDay } = address;
    const home = residence({
      ...(protection === 'fortrolig' && { grading: protection }),
      ...address,
      movedOn,
    });
    // The register holds no current home for the dead, nor for the strictly protected.
    document.bostedsadresse = [diedOn || protection === 'strengtFortrolig' ? past(home) : home];
  }

  for (const [field, value] of Object.entries(spec.fields ?? {})) {
    if (value === null || value === undefined) delete document[field];
    else document[field] = value;
  }
  return document;
}
