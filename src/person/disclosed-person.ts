/** What one caller may know of a person. Matching, sorting and mapping see nothing else. */
import type { AddressEntry, AddressKind } from './address-record.js';
import type { Code, Grade } from './codes.js';
import { currentEntry, type Metadata } from './entries.js';
import type { Entry, Name, PersonRecord } from './person-record.js';

export type ProtectionLevel = Exclude<Grade, 'klientadresse'>;
export type RelationPart =
  'familierelasjon' | 'sivilstand' | 'foreldreansvar' | 'vergemaalEllerFremtidsfullmakt';
export type DisclosedParts = Omit<PersonRecord, 'adressebeskyttelse' | AddressKind | RelationPart>;

/** A person's current number, and every number that leads to them. */
export interface Numbers {
  readonly number: string;
  readonly numbers: readonly string[];
}

export interface DisclosedAddress {
  readonly kind: AddressKind;
  /** The grade that the policy applied, which can be stricter than the entry's own. */
  readonly grade: Grade;
  readonly entry: AddressEntry;
}

/** Another party who is not shielded from the caller. */
export interface OpenParty extends Numbers {
  readonly level: ProtectionLevel;
}

/** The other party of a relation. */
export interface Party {
  readonly registered?: OpenParty;
  readonly organisation?: string;
  readonly name?: Name;
  readonly birthDate?: string;
  readonly sex?: Code<'sex'>;
  readonly citizenships?: readonly string[];
}

export type Relation = {
  [P in RelationPart]: {
    readonly part: P;
    readonly entry: Entry<P>;
    readonly party?: Party;
    /** Of a parental responsibility: the person has it, and is not the child. An entry by role only may not show that. */
    readonly isHolder?: boolean;
  };
}[RelationPart];

export interface DisclosedPerson extends Numbers {
  readonly level: ProtectionLevel;
  readonly levelMetadata?: Metadata;
  readonly shielded: boolean;
  readonly parts: DisclosedParts;
  readonly addresses: readonly DisclosedAddress[];
  /** Empty unless relations were asked for. */
  readonly relations: readonly Relation[];
  readonly relationsIncomplete: boolean;
}

export function isActive({ parts }: DisclosedPerson): boolean {
  return currentEntry(parts.status)?.status !== 'opphoert';
}

/** The two parts that are objects count as current unless they say otherwise. */
export function deathOf({ parts }: DisclosedPerson): Entry<'doedsfall'> | undefined {
  return parts.doedsfall && parts.doedsfall.erGjeldende !== false ? parts.doedsfall : undefined;
}

export function falseIdentityOf({
  parts,
}: Pick<DisclosedPerson, 'parts'>): Entry<'falskIdentitet'> | undefined {
  const entry = parts.falskIdentitet;
  return entry?.erFalsk === true && entry.erGjeldende !== false ? entry : undefined;
}

export function isDead(person: DisclosedPerson): boolean {
  return deathOf(person) !== undefined || currentEntry(person.parts.status)?.status === 'doed';
}

/** The bare year when the register has no more. */
export function birthDateOf({ parts }: DisclosedPerson): string | undefined {
  const birth = currentEntry(parts.foedsel);
  return birth?.foedselsdato ?? birth?.foedselsaar;
}

/** What kind of relation it is. In a family, that is the role of the person whose relation it is. */
export function codeOf({ part, entry }: Relation): string | undefined {
  switch (part) {
    case 'familierelasjon':
      return entry.minRolleForPerson;
    case 'sivilstand':
      return entry.sivilstand;
    case 'foreldreansvar':
      return entry.ansvar;
    case 'vergemaalEllerFremtidsfullmakt':
      return entry.vergemaaltype;
  }
}
