import { createHash } from 'node:crypto';
import type { PersonSpec } from './builder.js';
import type { PersonDocument } from './document.js';
import { addressSpecSchema, type Address } from './entries.js';
import { numberSource } from './numbers.js';
import { FAMILY_ENDINGS, GIVEN_NAMES, PATRONYMS, PLACES, STEMS, STREET_ENDINGS } from './word-lists.js';

/** Ages are counted from here, not from today, so that a seed gives the same people in any year. */
export const THIS_YEAR = 2025;

export type Sex = 'kvinne' | 'mann';
export type Someone = PersonSpec & { number: string; birthDate: string };
export type Household = (town: Town, room: number) => PersonDocument[];

export const times = (count: number, household: Household): Household[] =>
  Array<Household>(count).fill(household);

/** Draws names, dates and addresses from a seeded sequence. */
export class Town {
  readonly newNumber: ReturnType<typeof numberSource>;
  #state: number;

  constructor(seed: string, takenNumbers: string[], firstIndividual: number) {
    this.#state = createHash('sha256').update(seed).digest().readUInt32BE();
    this.newNumber = numberSource(firstIndividual, takenNumbers);
  }

  /** From `low` to `high`, both included. A linear congruential step is random enough for names. */
  between(low: number, high: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return low + Math.floor((this.#state / 2 ** 32) * (high - low + 1));
  }

  oneIn(count: number): boolean {
    return this.between(1, count) === 1;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)] as Item;
  }

  date(year: number, day = this.between(1, 28)): string {
    return [year, this.between(1, 12), day].map((part) => String(part).padStart(2, '0')).join('-');
  }

  familyName(): string {
    return this.oneIn(3) ? this.pick(PATRONYMS) : this.pick(STEMS) + this.pick(FAMILY_ENDINGS);
  }

  address(fromYear = THIS_YEAR - 6, toYear = THIS_YEAR - 1): Address {
    const [postalCode, city, municipality] = this.pick(PLACES);
    return addressSpecSchema.parse({
      street: this.pick(STEMS) + this.pick(STREET_ENDINGS),
      houseNumber: this.between(1, 120),
      letter: this.oneIn(5) ? this.pick(['A', 'B', 'C']) : undefined,
      postalCode,
      city,
      municipality,
      movedOn: this.date(this.between(fromYear, toYear), 1),
    });
  }

  someone(age: number, given: { sex?: Sex; familyName?: string; kind?: 'dNummer' } = {}): Someone {
    const { sex = this.pick<Sex>(['kvinne', 'mann']), familyName = this.familyName() } = given;
    const birthDate = this.date(THIS_YEAR - 1 - age);
    return {
      number: this.newNumber({ birthDate, sex, kind: given.kind ?? 'foedselsnummer' }),
      givenName: this.pick(GIVEN_NAMES[sex]),
      middleName: this.oneIn(6) ? this.familyName() : undefined,
      familyName,
      sex,
      birthDate,
    };
  }

  adult(): Someone {
    return this.someone(this.between(19, 94));
  }
}
