import type { CodeList } from '../person/codes.js';
import type { Numbers } from '../person/disclosed-person.js';
import { DWELLING_KINDS, isAt, type Place } from '../person/place.js';
import { currentEntry } from '../person/entries.js';
import { readPersonRecord, type PersonRecord } from '../person/person-record.js';
import { Problem } from '../platform/problem.js';
import { applyPolicy, asParty, partiesToCheck, type Disclosure, type RelationsWanted } from './policy.js';
import type { Rights, Viewer } from './viewer.js';

/** Reads the private field. It never leaves this file. */
let recordOf: (sealed: Sealed) => PersonRecord;

/**
 * A person as the register sent them. Every caller may know their numbers. The rest is in a private field,
 * and the only ways to it are `preview` and `checkParties`, which apply the policy.
 */
export class Sealed implements Numbers {
  static {
    recordOf = (sealed) => sealed.#record;
  }

  readonly #record: PersonRecord;
  readonly number: string;
  readonly numbers: readonly string[];
  /** The code lists for which the document held a value that we do not know. */
  readonly unknownCodes: readonly CodeList[];

  /** Takes a person document in FREG's information model. */
  constructor(document: unknown) {
    const { record, unknownCodes } = readPersonRecord(document);
    const entries = record?.identifikasjonsnummer ?? [];
    // A withdrawn number can be marked as current too. It is the person's number only if no current one is in use.
    const inUse = entries.filter(({ status }) => status === 'iBruk');
    const current = currentEntry(inUse) ?? currentEntry(entries) ?? inUse[0] ?? entries[0];
    if (record === undefined || current === undefined) {
      throw new Problem(
        'register-document',
        'The register answered with a person document that cannot be read. Tell the operator of this service.',
      );
    }
    this.#record = record;
    this.number = current.foedselsEllerDNummer;
    this.numbers = Object.freeze([
      ...new Set([this.number, ...entries.map((entry) => entry.foedselsEllerDNummer)]),
    ]);
    this.unknownCodes = unknownCodes;
  }

  toJSON(): never {
    throw new Error('A sealed person cannot be serialised');
  }
}

/** Other parties, by the number that a record names them by. One who is missing counts as shielded. */
type Parties = ReadonlyMap<string, Sealed>;

const NO_PARTIES: Parties = new Map();

function open(sealed: Sealed, rights: Rights, relations: RelationsWanted, parties: Parties): Disclosure {
  return applyPolicy(recordOf(sealed), sealed, rights, relations, (number) => {
    const party = parties.get(number);
    return party && asParty(recordOf(party), party, rights);
  });
}

/** A person before any other party has been checked, and so naming none. It is enough to match and sort on. */
export function preview(sealed: Sealed, viewer: Viewer): Disclosure {
  return open(sealed, viewer, 'none', NO_PARTIES);
}

/**
 * Fetches the other parties of these persons, and gives the function that discloses each of them. `fetchParties` gets
 * the numbers of all other parties, shielded ones too, and must pass them to the register and nowhere else.
 */
export async function checkParties(
  persons: readonly Sealed[],
  viewer: Viewer,
  relations: RelationsWanted,
  fetchParties: (numbers: readonly string[]) => Promise<Parties>,
): Promise<(sealed: Sealed) => Disclosure> {
  const toCheck = persons.flatMap((sealed) => partiesToCheck(recordOf(sealed), viewer, relations));
  const parties = toCheck.length === 0 ? NO_PARTIES : await fetchParties(toCheck);
  return (sealed) => open(sealed, viewer, relations, parties);
}

/**
 * Whether the register has the person living at this place, withheld addresses included. This is a secret: it may
 * go to the operator's view of the audit log, and must change nothing that a caller can observe.
 */
export function secretlyLivesAt(sealed: Sealed, place: Place): boolean {
  const record = recordOf(sealed);
  return DWELLING_KINDS.some((kind) =>
    record[kind]?.some((entry) => entry.erGjeldende !== false && isAt(entry, place)),
  );
}

/**
 * What a gateway makes. Its author holds the raw document anyway, and may use these methods to test it. The
 * service's own code holds only the type `Sealed`, which lacks them.
 */
export class SealedPerson extends Sealed {
  /** Whom to fetch before `discloseTo`. */
  partiesToCheck(viewer: Rights, relations: RelationsWanted): string[] {
    return partiesToCheck(recordOf(this), viewer, relations);
  }

  /** A party who is missing from `parties` counts as shielded. */
  discloseTo(
    viewer: Rights,
    relations: RelationsWanted,
    parties: ReadonlyMap<string, SealedPerson>,
  ): Disclosure {
    return open(this, viewer, relations, parties);
  }
}
