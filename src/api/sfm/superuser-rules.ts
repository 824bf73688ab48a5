/** Who may be a superuser after a change, and that somebody is. */
import type { Person } from 'fhir/r4.js';
import { withinEntry } from '../../fhir/rest/transaction.js';
import { faultAt } from '../../fhir/validation/faults.js';
import { Problem } from '../../platform/problem.js';
import { standingOf, type Visitor } from './access.js';
import { Finder } from './finder.js';
import type { Instance } from './instance.js';
import { scan } from './pages.js';
import { claimedWords, notEligible, type Candidate } from './register-checks.js';
import { numbersOf, type SfmResource, type Stored } from './resources.js';
import type { Step } from './steps.js';

/** As many as the register answers for in one call. */
const MOST_SUCCESSORS = 1000;

/** Only its holder can move a Person to another number: the one that they have signed in with. */
export function checkNumberKept(person: SfmResource, previous: Stored, { numbers }: Visitor): void {
  const [now] = numbersOf(person);
  const [before = ''] = numbersOf(previous);
  if (now === before || (now === numbers[0] && numbers.includes(before))) return;
  throw faultAt(
    'identifier-changed',
    'Person.identifier',
    'must keep its fødselsnummer or D-nummer. Someone who has got a new number can sign in with it, and change their own.',
  );
}

/** What the register must confirm before a change may stand. */
export interface Questions {
  readonly candidates: readonly (Candidate & Pick<Step, 'entry'>)[];
  /** When the user gives up their own access, the numbers of the active Persons. One of them must be alive. */
  readonly successors?: readonly string[];
}

interface PersonChange {
  readonly step: Step;
  readonly item: { readonly resource: Stored };
  readonly previous?: Stored;
}

/** A stored name need not be the register's, so an update that only lays it out anew, or drops one, must pass. */
function claimsNewName(person: Person, before: Person): boolean {
  const claimed = new Set(claimedWords(before.name).map((words) => JSON.stringify(words)));
  return claimedWords(person.name).some((words) => !claimed.has(JSON.stringify(words)));
}

function candidateOf({ step, item, previous }: PersonChange): Questions['candidates'] {
  const person = item.resource as Person;
  const before = previous as Person | undefined;
  const isAsBefore = before?.active === true && !claimsNewName(person, before);
  if (before && (!person.active || isAsBefore)) return [];
  const [number = ''] = numbersOf(person);
  return [{ number, names: person.name, isStored: before !== undefined, entry: step.entry }];
}

function lastSuperuser(): Problem {
  return new Problem(
    'last-superuser',
    'This would leave the instance without an active Person who can sign in. Add or activate another one first.',
  );
}

/** One refusal for both causes. With two, a hand-over that is bound to fail for one would tell of the other. */
function failedHandOver(auditReasons: ReadonlyMap<string, string>): Problem {
  return new Problem(
    'last-superuser',
    'This would leave the instance without an active Person who can sign in, or a Person in it is not a living adult with that number and name. Add or activate the new one first, in a request of its own.',
    { auditReasons },
  );
}

/**
 * Takes the instance as the change leaves it. A user who stays is proof enough of a living superuser, so a colleague can
 * be deactivated while the register is down.
 */
export async function questionsOf(
  instance: Instance,
  visitor: Visitor,
  changes: readonly PersonChange[],
): Promise<Questions> {
  const ofPersons = changes.filter(({ step }) => step.type === 'Person');
  const candidates = ofPersons.flatMap(candidateOf);
  if (ofPersons.length === 0 || (await standingOf(instance, visitor.numbers)) === 'active')
    return { candidates };

  const successors: string[] = [];
  const finder = new Finder(instance);
  for await (const { row, resource } of scan(instance, 'Person', { active: [[true]] })) {
    finder.countAsRead(row);
    if (successors.push(...numbersOf(resource)) >= MOST_SUCCESSORS) break;
  }
  if (successors.length === 0) throw lastSuperuser();
  return { candidates, successors };
}

export function numbersToAsk({ candidates, successors = [] }: Questions): string[] {
  return [...candidates.map(({ number }) => number), ...successors];
}

/**
 * The register must have been asked. No refusal tells more than that the change as a whole fails. If one named the
 * candidate, a request that is sure to fail on a second candidate would be a look-up of the first that stores nothing.
 */
export async function checkAnswers(
  instance: Instance,
  { register }: Visitor,
  { candidates, successors }: Questions,
): Promise<void> {
  const obstacles = new Map<string, string>();
  for (const candidate of candidates) {
    const obstacle = register.obstacleTo(candidate);
    if (obstacle) obstacles.set(candidate.number, obstacle);
  }

  async function someoneCanSignIn(numbers: readonly string[]): Promise<boolean> {
    for (const number of numbers) {
      const person = register.living(number);
      // They will sign in with their current number, which can be that of another Person, and an inactive one.
      if (person && (await standingOf(instance, [person.number, number])) === 'active') return true;
    }
    return false;
  }

  if (successors && (obstacles.size > 0 || !(await someoneCanSignIn(successors))))
    throw candidates.length > 0 ? failedHandOver(obstacles) : lastSuperuser();
  if (obstacles.size === 0) return;
  if (candidates.length > 1) throw notEligible(obstacles);
  throw withinEntry(notEligible(obstacles, 'Person.identifier'), candidates[0]?.entry?.path);
}
