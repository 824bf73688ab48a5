import type { OpenParty, ProtectionLevel } from '../person/disclosed-person.js';
import type { RequestDetails } from './record.js';

/** Someone whose record the register gave us, as the caller may know them. */
export interface KnownPerson extends OpenParty {
  /** The kinds of data that the policy kept back. */
  readonly withheld?: readonly string[];
}

/**
 * What has been learnt during one request. Nothing here is a record: entries.ts works the records out from
 * these facts and from what is sent.
 */
export class RequestFacts {
  #details: RequestDetails;
  /** The numbers that the request named, each with the search parameter that held it, if one did. */
  readonly named = new Map<string, string | undefined>();
  /** The numbers behind ids that the request named, where the caller has no right to turn the id into a number. */
  readonly namedSecretly = new Set<string>();
  /** By each of their numbers. */
  readonly known = new Map<string, KnownPerson>();
  /** Numbers that the register does not know. */
  readonly unknown = new Set<string>();
  /** The numbers of people whom a total tells of, though they are not in the answer. */
  readonly counted = new Set<string>();
  /** Numbers that were checked in the register without the caller being told the result, and whether it knew them. */
  readonly checked = new Map<string, boolean>();
  /** People whom the register found at a place that was searched for, by an address that is withheld. */
  readonly withheldHits = new Map<string, ProtectionLevel>();
  /** Storing the records takes at least this long, so that its time does not tell whether there were withheld hits. */
  leastRecordingMs = 0;
  /** The reason for a record that is about nothing in the answer, in place of `not-returned` or `no-match`. */
  defaultReason?: string;
  /** Set by a poll that finds no change. It leaves no record, unless it names or is given someone after all. */
  tellsNothing = false;

  constructor(details: RequestDetails) {
    this.#details = details;
  }

  get details(): RequestDetails {
    return this.#details;
  }

  note(
    more: Partial<
      Pick<RequestDetails, 'scopes' | 'criteria' | 'sfmInstance' | 'unlisted' | 'endsRation' | 'reviewNote'>
    >,
  ): void {
    this.#details = { ...this.#details, ...more };
  }

  name(number: string, parameter?: string): void {
    this.named.set(number, this.named.get(number) ?? parameter);
  }

  /** Only for people whom the caller named or may be told of. A mere candidate must leave no trace. */
  noteKnown({ number, numbers, level }: OpenParty, withheld?: readonly string[]): void {
    const person = { number, numbers, level, withheld: withheld ?? this.known.get(number)?.withheld };
    for (const each of numbers) this.known.set(each, person);
  }
}
