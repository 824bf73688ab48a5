import { birthDateOf, type DisclosedPerson } from '../disclosed-person.js';
import { isCurrent } from '../entries.js';
import { textMatcher } from '../name-matching.js';

/** One search in a register, among the names in use. It trusts only a part of the clues, and all of that must hold. */
export interface Question {
  /** One word or several, in the register's letters. */
  readonly name: string;
  readonly phonetic?: boolean;
  /** `YYYY`, `YYYY-MM` or `YYYY-MM-DD`. */
  readonly born?: string;
  readonly postalCode?: string;
  /** A full date. Of many hits, the gateway need fetch only those who seem to be born on a day like it. */
  readonly bornNear?: string;
  /** It is asked on the off chance, so too many hits are nothing to warn the caller of. */
  readonly isLongShot?: boolean;
  /** How many calls beyond the planned ones the gateway may make, to fetch a long list of hits. */
  readonly spareCalls?: number;
}

/**
 * Whether the disclosed name and birth date are why the register gave this person. If they are not, it may have gone
 * by something that is withheld, such as a shielded person's former name.
 */
export function explainer({ name, phonetic, born = '' }: Question): (person: DisclosedPerson) => boolean {
  const matches = textMatcher(name, { phonetic });
  return (person) =>
    (birthDateOf(person) ?? '').startsWith(born) &&
    (person.parts.navn ?? []).some(
      (each) => isCurrent(each) && matches([each.fornavn, each.mellomnavn, each.etternavn].join(' ')),
    );
}
