/**
 * An id never comes to mean someone else. It stands for the numbers that it was given out under, and is retired for
 * good once they are not one person's. Only numbers decide this, and every caller may know those.
 */
import type { Numbers } from '../person/disclosed-person.js';
import { Problem } from '../platform/problem.js';
import type { IdStore } from './id-store.js';
import type { RegisterView } from './register.js';

/** What ids are checked against in one request. */
export interface IdScope {
  readonly ids: IdStore;
  readonly view: Pick<RegisterView, 'numbersOf'>;
}

/** An id, and numbers that must be one person's for it to last. */
export interface Doubt {
  readonly id: string;
  readonly numbers: readonly string[];
}

function hasAll(own: readonly string[] | undefined, numbers: readonly string[]): boolean {
  return numbers.every((number) => own?.includes(number));
}

/** No doubt, and so no register call, when the person at hand has every number of the id. */
export function doubtsAbout(id: string, numbers: readonly string[], person: Numbers | undefined): Doubt[] {
  if (hasAll(person?.numbers, numbers)) return [];
  const all = new Set(person ? [...numbers, person.number] : numbers);
  return all.size > 1 ? [{ id, numbers: [...all] }] : [];
}

/**
 * Retires the ids whose numbers have parted, and returns them. The register is asked anew, since a record fetched
 * earlier in the request can be older than a number that another request has stored. If it fails, so does the request.
 *
 * A number that has left the register counts as someone else's, since nothing ties it to the person who remains.
 * When all have left, the id means nobody and is kept.
 */
export async function retireParted({ ids, view }: IdScope, doubts: readonly Doubt[]): Promise<Set<string>> {
  if (doubts.length === 0) return new Set();
  const found = await view.numbersOf(doubts.flatMap(({ numbers }) => numbers));
  const parted = doubts.filter(({ numbers }) => {
    const holders = numbers.map((number) => found.get(number));
    return holders.some(Boolean) && !holders.every((holder) => hasAll(holder, numbers));
  });
  const retired = new Set(parted.map(({ id }) => id));
  await ids.retire([...retired]);
  return retired;
}

/**
 * Fails the whole request, also a search, since an answer without the match would read as "nobody". The text holds
 * the ids, so that a list can be mended, and nothing about the people.
 */
export function refuseRetired(ids: readonly string[]): void {
  if (ids.length === 0) return;
  throw new Problem(
    'id-retired',
    `The register has split a record in two, so these ids may have stood for two people and are retired: ${[...new Set(ids)].join(', ')}. Search by identity number to get a new id, and check that what you stored under the old one is about the right person.`,
  );
}
