import { z } from 'zod';
import { checked, InputError } from '../common/input.js';
import { buildPerson, personSpecSchema, type PersonSpec } from './builder.js';
import {
  currentOf,
  entriesOf,
  numberOf,
  type Entry,
  type ListField,
  type PersonDocument,
} from './document.js';
import {
  addressSpecSchema,
  current,
  nameText,
  protectionSchema,
  relative,
  responsibility,
} from './entries.js';

/** Checked in full by buildPerson, once the family's own values have been filled in. */
const memberSchema = z.record(z.string(), z.unknown()).describe('As for one person.');

export const familySpecSchema = z.strictObject({
  familyName: nameText.default('Familiesen'),
  address: addressSpecSchema.prefault({}),
  protection: protectionSchema.default('ugradert'),
  parents: z.array(memberSchema).min(1).max(2).default([{}, {}]).describe('A woman and a man when left out.'),
  children: z
    .union([z.int().min(0).max(20), z.array(memberSchema).max(20)])
    .default(1)
    .describe('How many, or a spec for each.'),
  married: z.boolean().default(true).describe('Whether two parents are married to each other.'),
});

export type FamilySpec = Omit<z.input<typeof familySpecSchema>, 'parents' | 'children'> & {
  parents?: PersonSpec[];
  children?: number | PersonSpec[];
};

const PARENTS: PersonSpec[] = [
  { givenName: 'Kari', sex: 'kvinne', birthDate: '1985-03-14' },
  { givenName: 'Ola', sex: 'mann', birthDate: '1983-06-21' },
];
const CHILD_NAMES = ['Ada', 'Birk', 'Dina', 'Even', 'Frida', 'Gard'];

function usualChild(index: number): PersonSpec {
  const givenName = CHILD_NAMES[index % CHILD_NAMES.length];
  return { givenName, sex: index % 2 === 0 ? 'kvinne' : 'mann', birthDate: `${2021 - index}-05-17` };
}

/** The parents and then the children of one household, with their relations on both sides. */
export function buildFamily(input: FamilySpec = {}): PersonDocument[] {
  const { parents: adults, children, married, ...shared } = checked(familySpecSchema, input, 'family spec');
  const member = (usual: PersonSpec | undefined, own: PersonSpec): PersonDocument => {
    const spec = checked(personSpecSchema, { ...usual, ...shared, ...own }, 'family member');
    // A child who was born after the family moved in has lived there since birth.
    const given = spec.address?.movedOn;
    const movedOn = given && [given, `${spec.birthDate}-01-01`.slice(0, 10)].sort().at(-1);
    return buildPerson({ ...spec, address: spec.address && { ...spec.address, movedOn } });
  };

  let parents = adults.map((own, index) => member(PARENTS[index], own));
  const [one, other] = parents;
  if (married && one && other) parents = [marriedTo(one, other), marriedTo(other, one)];

  const specs = typeof children === 'number' ? Array<PersonSpec>(children).fill({}) : children;
  const young = specs.map((own, index) => {
    const linked = withChild(parents, member(usualChild(index), own));
    parents = linked.parents;
    return linked.child;
  });
  return [...parents, ...young];
}

function adding(person: PersonDocument, field: ListField, ...entries: Entry[]): PersonDocument {
  return { ...person, [field]: [...entriesOf(person, field), ...entries] };
}

function marriedTo(person: PersonDocument, spouse: PersonDocument): PersonDocument {
  const number = numberOf(spouse);
  return {
    ...adding(person, 'familierelasjon', relative(number, 'ektefelleEllerPartner', 'ektefelleEllerPartner')),
    sivilstand: [current({ sivilstand: 'gift', relatertVedSivilstand: number })],
  };
}

/** The birth date, or the year if that is all that is known. */
export function bornOn(person: PersonDocument): string {
  const birth = currentOf(person, 'foedsel');
  return [birth?.foedselsdato, birth?.foedselsaar].find((value) => typeof value === 'string') ?? '';
}

/** Makes these the child's parents, with parental responsibility. `stamp` is metadata for the new entries. */
export function withChild(
  parents: readonly PersonDocument[],
  child: PersonDocument,
  stamp: Entry = {},
): { parents: PersonDocument[]; child: PersonDocument } {
  if (parents.some((parent) => bornOn(parent) >= bornOn(child)))
    throw new InputError('A child must be born after its parents.');
  const childNumber = numberOf(child);
  const isMan = parents.map((parent) => currentOf(parent, 'kjoenn')?.kjoenn === 'mann');
  const stamped = (entry: Entry): Entry => ({ ...entry, ...stamp });

  let linkedChild = child;
  const linkedParents = parents.map((parent, index) => {
    const role = isMan[index] ? 'far' : isMan.indexOf(false) === index ? 'mor' : 'medmor';
    const duty = stamped(responsibility(parents.length > 1 ? 'felles' : role, numberOf(parent), childNumber));
    const link = (person: PersonDocument, relation: Entry): PersonDocument =>
      adding(adding(person, 'familierelasjon', stamped(relation)), 'foreldreansvar', { ...duty });
    linkedChild = link(linkedChild, relative(numberOf(parent), role, 'barn'));
    return link(parent, relative(childNumber, 'barn', role));
  });
  return { parents: linkedParents, child: linkedChild };
}
