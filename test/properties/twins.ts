/**
 * Makes a second register state that a caller must not be able to tell from the first. It tries edits of
 * every kind everywhere, and keeps those that leave the caller's view as it was.
 */
import { deepStrictEqual } from 'node:assert';
import { isDeepStrictEqual } from 'node:util';

export interface Edit {
  kind: 'added' | 'removed' | 'changed';
  member: number;
  field: string;
  /** All the field's entries after the edit. */
  entries: object[];
}

/** The register gives these as one object, not as a list. */
const SINGLE = ['doedsfall', 'falskIdentitet'];

const entriesOf = (person, field: string) => [person[field] ?? []].flat();
const isObject = (value) => typeof value === 'object' && !Array.isArray(value);
const keysOf = (...objects: object[]) => [...new Set(objects.flatMap(Object.keys))];

function withKey(object, key: string, value: unknown) {
  const { [key]: _old, ...rest } = object;
  return value === undefined ? rest : { ...object, [key]: value };
}

const withEntries = (person, field: string, entries: object[]) =>
  withKey(person, field, SINGLE.includes(field) || entries.length === 0 ? entries[0] : entries);

export function edited(population: object[], edits: Edit[]) {
  const result = [...population];
  for (const { member, field, entries } of edits)
    result[member] = withEntries(result[member], field, entries);
  return result;
}

/** Each gives an entry one value of the donor's, or takes away one that the donor lacks. */
function changesTowards(donor, entry) {
  return keysOf(entry, donor).flatMap((key) => {
    const inside = isObject(entry[key]) && isObject(donor[key]) ? changesTowards(donor[key], entry[key]) : [];
    return [
      ...inside.map((change) => (each) => withKey(each, key, change(each[key]))),
      (each) => withKey(each, key, donor[key]),
    ];
  });
}

/** `donors` is an unrelated population to take values from, and `dice` an endless source of whole numbers. */
export function unseenEdits(population: object[], donors: object[], view, dice: Iterator<number>): Edit[] {
  const roll = (sides: number) => dice.next().value % sides;
  const edits: Edit[] = [];

  population.forEach((original, member) => {
    let person = original;
    for (const field of keysOf(person, donors[member])) {
      // Whatever the protection is, it decides the view of every other field.
      const seen = (each) => {
        const { identifikasjonsnummer, adressebeskyttelse, [field]: value } = each;
        return view(
          field === 'adressebeskyttelse'
            ? each
            : { identifikasjonsnummer, adressebeskyttelse, [field]: value },
        );
      };
      const before = seen(person);
      const now = () => entriesOf(person, field);
      const attempt = (kind: Edit['kind'], entries: object[]) => {
        const next = withEntries(person, field, entries);
        if (isDeepStrictEqual(next[field], person[field]) || !isDeepStrictEqual(seen(next), before)) return;
        person = next;
        edits.push({ kind, member, field, entries });
      };

      const offered = entriesOf(donors[member], field);
      for (let at = now().length - 1; at >= 0; at--) {
        const donor = offered[roll(offered.length || 1)];
        for (const change of donor ? changesTowards(donor, now()[at]) : []) {
          if (roll(3) > 0) attempt('changed', now().with(at, change(now()[at])));
        }
        if (roll(2) > 0) attempt('removed', now().toSpliced(at, 1));
      }
      for (const entry of offered) {
        if (roll(3) > 0) attempt('added', now().toSpliced(roll(now().length + 1), 0, entry));
      }
    }
  });

  deepStrictEqual(edited(population, edits).map(view), population.map(view));
  return edits;
}
