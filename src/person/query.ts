/** Queries are plain data. matching.ts tries them on disclosed persons. */
import type { DayComparison, DayRange } from '../platform/day-range.js';
import type { AddressKind } from './address-record.js';
import type { AddressForm } from './address-text.js';
import type { Code } from './codes.js';
import type { Contact } from './contacts.js';
import type { DisclosedPerson, Party, Relation, RelationPart } from './disclosed-person.js';
import type { TextCriterion } from './name-matching.js';

export interface NameCriterion {
  readonly part: 'given' | 'middle' | 'family' | 'any';
  /** As the caller typed it. */
  readonly text: string;
  readonly phonetic: boolean;
}

/**
 * What a register is asked in order to get candidates: at least one name, and a birth range of at most a
 * year or one place. All of it must hold. Finding too many is harmless, since matching comes afterwards.
 */
export interface RegisterCriteria {
  readonly names: readonly NameCriterion[];
  readonly born?: DayRange;
  readonly postalCode?: string;
  readonly municipality?: string;
  readonly sex?: Code<'sex'>;
}

export type PersonSource =
  | { readonly by: 'number'; readonly numbers: readonly string[] }
  | { readonly by: 'id'; readonly ids: readonly string[] }
  | { readonly by: 'name'; readonly anyOf: readonly RegisterCriteria[] };

export interface Page {
  readonly offset: number;
  readonly count: number;
  /** On a later page: who is on it, by the keys that the first page gave as `remaining`. */
  readonly keys?: readonly string[];
}

export interface FoundPerson {
  readonly id: string;
  readonly person: DisclosedPerson;
  /** Set when `id` belongs to a record that was merged into another. */
  readonly duplicate?: { readonly number: string; readonly survivorId: string };
  /** Only when they were asked for. */
  readonly contacts?: readonly Contact[];
}

export type AddressField = 'any' | 'city' | 'state' | 'country' | 'postalCode';

/** One thing that a person must be or have. */
export type PersonCriterion =
  | { readonly by: 'number'; readonly number: string }
  | ({ readonly by: 'name'; readonly part: NameCriterion['part'] } & TextCriterion)
  | { readonly by: 'birth-date'; readonly days: DayComparison }
  | { readonly by: 'death-date'; readonly days: DayComparison }
  /** Without `sex`, it asks for one that the register does not have, and matches nobody. */
  | { readonly by: 'sex'; readonly sex?: Code<'sex'> }
  | { readonly by: 'deceased'; readonly deceased: boolean }
  | ({ readonly by: 'address'; readonly field: AddressField } & TextCriterion)
  | { readonly by: 'postal-code'; readonly postalCode: string }
  | { readonly by: 'municipality'; readonly municipality: string }
  | { readonly by: 'address-kind'; readonly kinds: readonly AddressKind[] }
  | { readonly by: 'address-form'; readonly form: AddressForm };

/** Every inner list needs one criterion that holds. */
export type Filters<Criterion> = readonly (readonly Criterion[])[];

export interface SortOrder {
  readonly key: 'family' | 'given' | 'birthdate';
  readonly descending: boolean;
}

export interface PersonQuery {
  readonly source: PersonSource;
  readonly filters: Filters<PersonCriterion>;
  /** Each of these must list the person's id. */
  readonly idLists: readonly (readonly string[])[];
  readonly active: readonly boolean[];
  /** Without it, persons come in the order in which they were asked for. */
  readonly sort?: readonly SortOrder[];
  readonly page: Page;
  readonly history: boolean;
  readonly withRelatives: boolean;
  readonly withContacts: boolean;
}

/** Every relation between one person and one other party. */
export interface Relative {
  readonly id: string;
  readonly owner: FoundPerson;
  readonly party?: Party;
  readonly relations: readonly Relation[];
}

export type RelativeSource =
  | { readonly by: 'owner-number' | 'party-number'; readonly numbers: readonly string[] }
  | { readonly by: 'owner-id' | 'id'; readonly ids: readonly string[] };

export type RelativeCriterion =
  | { readonly by: RelativeSource['by']; readonly key: string }
  /** A current relation with this code, in one of these parts. */
  | { readonly by: 'relationship'; readonly parts: readonly RelationPart[]; readonly code: string };

export interface RelativeQuery {
  readonly source: RelativeSource;
  readonly filters: Filters<RelativeCriterion>;
  readonly page: Page;
  readonly history: boolean;
}
