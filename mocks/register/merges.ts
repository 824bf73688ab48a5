import { InputError, textAt } from '../common/input.js';
import { entriesOf, isVoided, numberOf, numbersOf, type PersonDocument } from '../persons/document.js';
import { numberEntry, retired } from '../persons/entries.js';

function withNumbers(person: PersonDocument, keeps: (number: string) => boolean): PersonDocument {
  const identifikasjonsnummer = entriesOf(person, 'identifikasjonsnummer').filter((entry) =>
    keeps(textAt(entry, 'foedselsEllerDNummer') ?? ''),
  );
  return { ...person, identifikasjonsnummer };
}

/** Merges records, and remembers each duplicate as it was, so that merges can be undone in any order. */
export class Merges {
  /** By the number that each had in use, oldest merge first. */
  readonly #duplicates = new Map<string, PersonDocument>();

  merge(duplicate: PersonDocument, survivor: PersonDocument): PersonDocument {
    if (duplicate === survivor) throw new InputError('Those two numbers are already one person.', 409);
    if (isVoided(survivor) && !isVoided(duplicate)) {
      throw new InputError('A voided identity cannot be the one that survives. Merge the other way.', 409);
    }
    this.#duplicates.set(numberOf(duplicate), duplicate);
    const inherited = entriesOf(duplicate, 'identifikasjonsnummer').map(retired);
    return {
      ...survivor,
      identifikasjonsnummer: [...entriesOf(survivor, 'identifikasjonsnummer'), ...inherited],
    };
  }

  /** The survivor and the duplicate as two people. The duplicate takes along those who are still merged into it. */
  split(survivor: PersonDocument, number: string): { survivor: PersonDocument; restored: PersonDocument } {
    const [inUse, ...former] = numbersOf(survivor);
    if (inUse === number) {
      throw new InputError("That number is in use. A merge is undone with the duplicate's number.", 409);
    }
    const duplicate = this.#duplicates.get(number) ?? this.#standIn(survivor, number);
    const restored = withNumbers(duplicate, (each) => former.includes(each));
    const returned = numbersOf(restored);
    const stays = (each: string): boolean => !returned.includes(each);

    // Records in between must forget these numbers too, or they would claim them when they are split off.
    this.#duplicates.delete(number);
    for (const [key, record] of this.#duplicates) {
      if (stays(key) && numbersOf(record).includes(number))
        this.#duplicates.set(key, withNumbers(record, stays));
    }
    return { survivor: withNumbers(survivor, stays), restored };
  }

  clear(): void {
    this.#duplicates.clear();
  }

  /**
   * If the merge was before the sandbox started, the duplicate's record is unknown. It then starts as a copy of
   * the record that had the number, without the duties that name that record.
   */
  #standIn(survivor: PersonDocument, number: string): PersonDocument {
    const holder = [...this.#duplicates.values()].find((record) => numbersOf(record).includes(number));
    const copy = { ...(holder ?? survivor), identifikasjonsnummer: [numberEntry(number)] };
    delete copy.foreldreansvar;
    return copy;
  }
}
