/**
 * Keyed hashes of what a caller with `person.read` alone may see of a person. They are taken of what the policy
 * discloses and not of a FHIR resource, so a release that changes the mapping changes none of them.
 */
import { createHmac } from 'node:crypto';
import type { DisclosedPerson } from '../person/disclosed-person.js';
import { currentFirst, isCurrent } from '../person/entries.js';
import type { DerivedKey, KeyRing } from '../platform/service-keys.js';
import type { ChangeKind } from './tables.js';

/**
 * The names of the fields that each later format adds to the first. A release that discloses a new field appends a
 * list here. Stored fingerprints are then compared without that field, so that it is not told as a change to everyone.
 */
const LATER_FIELDS: readonly (readonly string[])[] = [];

const KINDS = ['protection', 'death', 'number', 'name', 'address', 'status', 'other'] as const;
/** 66 bits in base64. */
const DIGEST_LENGTH = 11;

/** What each digest covers, in the order of `KINDS`. The last is the whole person, with the history of every part. */
function aspectsOf(person: DisclosedPerson): unknown[] {
  const { identifikasjonsnummer, navn, doedsfall, status, falskIdentitet, ...others } = person.parts;
  return [
    [person.level, person.levelMetadata],
    doedsfall,
    [person.number, identifikasjonsnummer],
    currentFirst(navn, false),
    person.addresses.filter(({ entry }) => isCurrent(entry)),
    [currentFirst(status, false), falskIdentitet],
    others,
    person,
  ];
}

/**
 * The same text for the same facts, and an empty one for none. Entries are sorted, since the register reorders them
 * without changing anything. The lines of an address keep their order.
 */
function canonical(value: unknown, without: ReadonlySet<string>): string {
  if (value === undefined || value === null) return '';
  if (typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) {
    const items = value.map((item) => canonical(item, without));
    if (value.some((item) => typeof item === 'object')) items.sort();
    return items.length > 0 ? `[${items.join()}]` : '';
  }
  let text = '';
  for (const name of Object.keys(value).sort()) {
    // A person's numbers are also among the parts, where their order does not count.
    if (without.has(name) || name === 'numbers') continue;
    const field = canonical((value as Record<string, unknown>)[name], without);
    if (field !== '') text += `${name}:${field},`;
  }
  return text && `{${text}}`;
}

export interface Fingerprint {
  readonly text: string;
  /** What differs from a stored fingerprint, or `undefined` if that has a key or a format that we lack. */
  changesSince(stored: string): ChangeKind[] | undefined;
}

export interface Fingerprints {
  /** Names the format and key of new fingerprints. Each one begins with its recipe. */
  readonly recipe: string;
  /** Takes a fingerprint or a recipe. */
  canCompare(stored: string): boolean;
  /** The member's number goes into each hash, so that the table does not show who share an address or a level. */
  of(member: string, person: DisclosedPerson): Fingerprint;
}

interface Recipe extends DerivedKey {
  readonly without: ReadonlySet<string>;
}

function digestsOf(member: string, person: DisclosedPerson, { key, without }: Recipe): string[] {
  return aspectsOf(person).map((aspect, index) =>
    createHmac('sha256', key)
      .update(`${member} ${index} ${canonical(aspect, without)}`)
      .digest('base64')
      .slice(0, DIGEST_LENGTH),
  );
}

function kindsBetween(before: readonly string[], now: readonly string[], shielded: boolean): ChangeKind[] {
  if (before.at(-1) === now.at(-1)) return [];
  const differing = KINDS.filter((_, index) => before[index] !== now[index]);
  // Shielding takes addresses and more out of view. To name those would tell what the person had.
  const kinds = shielded ? differing.filter((kind) => kind !== 'address' && kind !== 'other') : differing;
  return kinds.length > 0 ? kinds : ['other'];
}

export function createFingerprints(keys: KeyRing, laterFields = LATER_FIELDS): Fingerprints {
  const recipes = new Map<string, Recipe>();
  for (let format = 1; format <= laterFields.length + 1; format++) {
    const without = new Set(laterFields.slice(format - 1).flat());
    for (const key of keys) recipes.set(`${format}-${key.id}`, { ...key, without });
  }
  const recipe = `${laterFields.length + 1}-${keys[0].id}`;
  const newest: Recipe = { ...keys[0], without: new Set() };

  return {
    recipe,
    canCompare: (stored) => recipes.has(stored.split(' ', 1)[0] ?? ''),
    of(member, person) {
      const digests = digestsOf(member, person, newest);
      return {
        text: [recipe, ...digests].join(' '),
        changesSince(stored) {
          const [name = '', ...before] = stored.split(' ');
          const used = recipes.get(name);
          if (used === undefined) return undefined;
          const now = name === recipe ? digests : digestsOf(member, person, used);
          return kindsBetween(before, now, person.shielded);
        },
      };
    },
  };
}
