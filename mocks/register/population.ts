import { InputError } from '../common/input.js';
import { entriesOf, fullName, numberOf, numbersOf, type PersonDocument } from '../persons/document.js';

/** Upper-case words, split at spaces and hyphens. */
export function wordsOf(text: string): string[] {
  return text
    .toUpperCase()
    .split(/[\s-]+/)
    .filter(Boolean);
}

/** Who is in the register, whatever protocol serves them. Documents are replaced, never changed. */
export class Population {
  readonly #byNumber = new Map<string, PersonDocument>();
  readonly #byFormerNumber = new Map<string, PersonDocument>();
  /** Built by the first search, so that a large population starts quickly. */
  #byNameWord: Map<string, Set<PersonDocument>> | undefined;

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

  /** Everyone who has, or has had, one of `wordsOf` in their name. */
  withNameWord(word: string): ReadonlySet<PersonDocument> {
    if (!this.#byNameWord) {
      this.#byNameWord = new Map();
      for (const document of this.all()) this.#indexNames(document);
    }
    return this.#byNameWord.get(word) ?? new Set();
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
    for (const word of nameWordsOf(document)) this.#byNameWord?.get(word)?.delete(document);
  }

  clear(): void {
    this.#byNumber.clear();
    this.#byFormerNumber.clear();
    this.#byNameWord = undefined;
  }

  #insert(document: PersonDocument): void {
    numbersOf(document).forEach((number, position) => {
      (position === 0 ? this.#byNumber : this.#byFormerNumber).set(number, document);
    });
    this.#indexNames(document);
  }

  #indexNames(document: PersonDocument): void {
    const index = this.#byNameWord;
    if (!index) return;
    for (const word of nameWordsOf(document)) index.set(word, (index.get(word) ?? new Set()).add(document));
  }
}

function nameWordsOf(document: PersonDocument): string[] {
  return entriesOf(document, 'navn').flatMap((name) => wordsOf(fullName(name)));
}
