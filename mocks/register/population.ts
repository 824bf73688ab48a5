import { InputError, textAt } from '../common/input.js';
import { entriesOf, fullName, numberOf, numbersOf, type PersonDocument } from '../persons/document.js';
import { syntheticNumber, type NumberSpec } from '../persons/numbers.js';

/** Upper-case words, split at spaces and hyphens. */
export function wordsOf(text: string): string[] {
  return text
    .toUpperCase()
    .split(/[\s-]+/)
    .filter(Boolean);
}

/** Those who are in every set. With no sets, that is everyone. */
export function inAll(sets: ReadonlySet<PersonDocument>[], population: Population): Iterable<PersonDocument> {
  const [fewest, ...others] = sets.toSorted((a, b) => a.size - b.size);
  if (fewest === undefined) return population.all();
  return [...fewest].filter((person) => others.every((set) => set.has(person)));
}

/** People by a key, of which each may have several. It costs nothing until it is first read. */
class Index {
  readonly #keysOf: (document: PersonDocument) => string[];
  #holders: Map<string, Set<PersonDocument>> | undefined;

  constructor(keysOf: (document: PersonDocument) => string[]) {
    this.#keysOf = keysOf;
  }

  of(population: Population): ReadonlyMap<string, ReadonlySet<PersonDocument>> {
    if (this.#holders) return this.#holders;
    this.#holders = new Map();
    for (const document of population.all()) this.add(document);
    return this.#holders;
  }

  add(document: PersonDocument): void {
    const holders = this.#holders;
    if (!holders) return;
    for (const key of this.#keysOf(document)) holders.set(key, (holders.get(key) ?? new Set()).add(document));
  }

  remove(document: PersonDocument): void {
    for (const key of this.#keysOf(document)) this.#holders?.get(key)?.delete(document);
  }

  clear(): void {
    this.#holders = undefined;
  }
}

/** Who is in the register, whatever protocol serves them. Documents are replaced, never changed. */
export class Population {
  readonly #byNumber = new Map<string, PersonDocument>();
  readonly #byFormerNumber = new Map<string, PersonDocument>();
  /** Built by the first search that needs them, so that a large population starts quickly. */
  readonly #byNameWord = new Index(nameWordsOf);
  readonly #byBirthDate = new Index(birthDatesOf);

  get size(): number {
    return this.#byNumber.size;
  }

  all(): Iterable<PersonDocument> {
    return this.#byNumber.values();
  }

  /** Finds by the number in use, or by a former one. */
  find(number: string): PersonDocument | undefined {
    return this.#byNumber.get(number) ?? this.#byFormerNumber.get(number);
  }

  findByCurrentNumber(number: string): PersonDocument | undefined {
    return this.#byNumber.get(number);
  }

  require(number: string): PersonDocument {
    const document = this.find(number);
    if (!document) throw new InputError('The register has nobody with that number.', 404);
    return document;
  }

  /** A new number that nobody here has or has had. A loaded file may hold any number. */
  freeNumber(spec: Omit<NumberSpec, 'serial'>): string {
    let number = syntheticNumber(spec);
    while (this.find(number)) number = syntheticNumber(spec);
    return number;
  }

  /** Everyone who has, or has had, one of `wordsOf` in their name. */
  withNameWord(word: string): ReadonlySet<PersonDocument> {
    return this.#byNameWord.of(this).get(word) ?? new Set();
  }

  /** The same for any word that passes the test. */
  withNameWordThat(passes: (word: string) => boolean): ReadonlySet<PersonDocument> {
    const found = new Set<PersonDocument>();
    for (const [word, holders] of this.#byNameWord.of(this)) {
      if (passes(word)) for (const holder of holders) found.add(holder);
    }
    return found;
  }

  /** Everyone who is, or has been, registered as born on this day, which is given as YYYY-MM-DD. */
  bornOn(date: string): ReadonlySet<PersonDocument> {
    return this.#byBirthDate.of(this).get(date) ?? new Set();
  }

  /** Adds all of them, or none. */
  add(documents: readonly PersonDocument[]): void {
    const numbers = new Set<string>();
    for (const number of documents.map(numberOf)) {
      if (this.#byNumber.has(number) || numbers.has(number)) {
        throw new InputError(`The register already has ${number}. Replace that person instead.`, 409);
      }
      numbers.add(number);
    }
    for (const document of documents) this.#insert(document);
  }

  /** Takes the place of whoever is filed under any of the document's numbers. */
  put(document: PersonDocument): void {
    numberOf(document);
    for (const number of numbersOf(document)) {
      const holder = this.#byNumber.get(number);
      if (holder) this.remove(holder);
    }
    this.#insert(document);
  }

  remove(document: PersonDocument): void {
    for (const number of numbersOf(document)) {
      if (this.#byNumber.get(number) === document) this.#byNumber.delete(number);
      if (this.#byFormerNumber.get(number) === document) this.#byFormerNumber.delete(number);
    }
    for (const index of [this.#byNameWord, this.#byBirthDate]) index.remove(document);
  }

  clear(): void {
    this.#byNumber.clear();
    this.#byFormerNumber.clear();
    for (const index of [this.#byNameWord, this.#byBirthDate]) index.clear();
  }

  #insert(document: PersonDocument): void {
    numbersOf(document).forEach((number, position) => {
      (position === 0 ? this.#byNumber : this.#byFormerNumber).set(number, document);
    });
    for (const index of [this.#byNameWord, this.#byBirthDate]) index.add(document);
  }
}

function birthDatesOf(document: PersonDocument): string[] {
  return entriesOf(document, 'foedsel').flatMap((birth) => textAt(birth, 'foedselsdato') ?? []);
}

function nameWordsOf(document: PersonDocument): string[] {
  return entriesOf(document, 'navn').flatMap((name) => wordsOf(fullName(name)));
}
