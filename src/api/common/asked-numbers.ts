/** Tells which entry answers which number in a list, so that a client never has to pair by position. */
import type { Extension } from 'fhir/r4.js';
import { nonEmpty } from '../../fhir/optional.js';
import type { MatchInfo } from '../../fhir/rest/bundle.js';
import { systemOfNumber } from '../../person/identity-number.js';
import { OWN_EXTENSION } from './urls.js';

/** The numbers of a list at their positions, with a gap for each bad one that was skipped. */
export type NumberList = readonly (string | undefined)[];

export function askedIdentifier(number: string): Extension {
  return {
    url: `${OWN_EXTENSION}asked-identifier`,
    valueIdentifier: { system: systemOfNumber(number), value: number },
  };
}

export function answeredNumbers(numbers: readonly string[]): MatchInfo {
  return { extension: nonEmpty([...new Set(numbers)].map(askedIdentifier)) };
}
