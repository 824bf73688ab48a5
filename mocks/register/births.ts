import { z } from 'zod';
import { InputError, textAt } from '../common/input.js';
import { buildPerson, syntheticNumberSchema } from '../persons/builder.js';
import { currentOf, isDead, isVoided, type PersonDocument } from '../persons/document.js';
import { nameText, protectionSchema, today } from '../persons/entries.js';
import { withChild } from '../persons/family.js';
import { kindOf, sexSchema } from '../persons/numbers.js';
import { justNow } from './changes.js';
import type { Population } from './population.js';

export const birthSchema = z.strictObject({
  givenName: nameText.default('Nyfødt'),
  middleName: nameText.optional(),
  familyName: nameText.optional().describe("The parent's when left out."),
  sex: sexSchema.default('kvinne'),
  birthDate: z.iso.date().optional().describe('Today when left out.'),
  number: syntheticNumberSchema.optional(),
  otherParent: syntheticNumberSchema
    .nullable()
    .optional()
    .describe("The parent's spouse when left out. Null for none."),
});

export type Birth = z.input<typeof birthSchema>;

/** The parents and the child as they are after a birth. The child shares the first parent's home and protection. */
export function familyAfterBirth(
  population: Population,
  parent: PersonDocument,
  { otherParent, number, birthDate = today(), ...child }: z.output<typeof birthSchema>,
): { parents: PersonDocument[]; child: PersonDocument } {
  if (isDead(parent)) throw new InputError('The person is dead and cannot have a child.', 409);
  const other =
    otherParent === undefined ? spouseOf(population, parent) : otherParent && population.require(otherParent);
  if (other === parent) throw new InputError('otherParent must be another person.');
  const parents = other ? [parent, other] : [parent];
  if (parents.some(isVoided)) throw new InputError('A voided identity cannot have a child.', 409);
  if (birthDate > today()) throw new InputError('birthDate cannot be in the future.');
  if (number && kindOf(number) === 'dNummer')
    throw new InputError('A newborn gets a fødselsnummer, not a D-nummer.');
  if (number && population.find(number))
    throw new InputError("Somebody already has the child's number.", 409);

  const isResident = currentOf(parent, 'status')?.status === 'bosatt';
  const home = isResident ? currentOf(parent, 'bostedsadresse') : undefined;
  const stamp = justNow();
  const newborn = buildPerson({
    ...child,
    birthDate,
    number: number ?? population.freeNumber({ birthDate, sex: child.sex }),
    familyName: child.familyName ?? textAt(currentOf(parent, 'navn'), 'etternavn'),
    status: isResident ? 'bosatt' : 'foedselsregistrert',
    // An open child would give away where a protected parent lives.
    protection: protectionSchema.safeParse(currentOf(parent, 'adressebeskyttelse')?.graderingsnivaa).data,
    address: null,
    fields: { bostedsadresse: home && [{ ...structuredClone(home), ...stamp, flyttedato: birthDate }] },
  });
  return withChild(parents, newborn, stamp);
}

function spouseOf(population: Population, person: PersonDocument): PersonDocument | undefined {
  const marriage = currentOf(person, 'sivilstand');
  if (!['gift', 'registrertPartner'].includes(String(marriage?.sivilstand))) return undefined;
  const spouse = population.find(textAt(marriage, 'relatertVedSivilstand') ?? '');
  return spouse && spouse !== person && !isDead(spouse) && !isVoided(spouse) ? spouse : undefined;
}
