import { numbersOf, type PersonDocument } from '../persons/document.js';
import type { Feed } from './feed.js';
import type { Population } from './population.js';

/** Finds people by number as the register's API does, which can be later than its feed. */
export class LookUps {
  readonly #population: Population;
  readonly #feed: Feed;
  /** What each number gave before its latest changes, and when the first of those was made. */
  readonly #stale = new Map<string, { person: PersonDocument | undefined; since: number }>();

  constructor(population: Population, feed: Feed) {
    this.#population = population;
    this.#feed = feed;
  }

  /** Finds by the number in use, or by a former one. */
  find(number: string): PersonDocument | undefined {
    return this.#isLagging(number) ? this.#stale.get(number)?.person : this.#population.find(number);
  }

  findByCurrentNumber(number: string): PersonDocument | undefined {
    if (!this.#isLagging(number)) return this.#population.findByCurrentNumber(number);
    const person = this.find(number);
    return person && numbersOf(person)[0] === number ? person : undefined;
  }

  /** Makes a change to the people with these numbers, and to any numbers that it brings into use. */
  lagBehind(numbers: readonly string[], change: () => void): void {
    if (this.#feed.switches.lagMs === 0) {
      this.clear();
      return change();
    }
    const before = new Map<string, PersonDocument | undefined>();
    for (const number of numbers) {
      const person = this.#population.find(number);
      for (const each of person ? numbersOf(person) : [number]) before.set(each, person);
    }
    change();
    for (const [number, person] of before) {
      if (!this.#isLagging(number)) this.#stale.set(number, { person, since: performance.now() });
    }
  }

  clear(): void {
    this.#stale.clear();
  }

  #isLagging(number: string): boolean {
    const stale = this.#stale.get(number);
    return stale !== undefined && this.#feed.isAheadOfLookUps(stale.since);
  }
}
