/** Reads many numbers so that one person whom the register cannot give does not stop the rest. */
import type { RequestContext } from '../access/request-context.js';
import type { Numbers, DisclosedPerson } from '../person/disclosed-person.js';
import { Problem } from '../platform/problem.js';
import { zip } from './hits.js';
import type { RegisterView } from './register.js';

/** `unreadable` is a document that cannot be read. `failed` is any other failure for this number alone. */
export type Miss = 'unknown' | 'unreadable' | 'failed';

export interface Outcomes<Found> {
  readonly byNumber: ReadonlyMap<string, Found | Miss>;
  /** Why the numbers that are not in `byNumber` were given up. */
  readonly outage?: Problem;
}

/** This many numbers in a row that fail alone are taken for an outage, though the register says that it is well. */
const MOST_FAILURES = 5;

function isRegisterFailure(error: unknown): error is Problem {
  return error instanceof Problem && error.reason.startsWith('register-');
}

export function isRegisterWell({ gateway }: RequestContext): Promise<boolean> {
  return gateway.checkConnection().then(
    () => true,
    () => false,
  );
}

/** When a call fails and the register is otherwise well, each half is tried, down to the numbers that are at fault. */
export async function readApart<Found>(
  context: RequestContext,
  numbers: readonly string[],
  read: (numbers: readonly string[]) => Promise<ReadonlyMap<string, Found>>,
): Promise<Outcomes<Found>> {
  const byNumber = new Map<string, Found | Miss>();
  const waiting = numbers.length > 0 ? [numbers] : [];
  const retried = new Set<string>();
  let failures = 0;
  for (let some = waiting.pop(); some; some = waiting.pop()) {
    try {
      const found = await read(some);
      for (const number of some) byNumber.set(number, found.get(number) ?? 'unknown');
      failures = 0;
    } catch (error) {
      if (!isRegisterFailure(error)) throw error;
      const isDocument = error.reason === 'register-document';
      const [only] = some.length === 1 ? some : [];
      if (!isDocument && (some === numbers || only !== undefined) && !(await isRegisterWell(context)))
        return { byNumber, outage: error };
      if (only === undefined) {
        const half = Math.ceil(some.length / 2);
        waiting.push(some.slice(half), some.slice(0, half));
        continue;
      }
      // An outage can have ended just before the check, so a number is blamed only when it fails after one too.
      if (!isDocument && !retried.has(only)) {
        retried.add(only);
        waiting.push(some);
        continue;
      }
      byNumber.set(only, isDocument ? 'unreadable' : 'failed');
      if (!isDocument && ++failures === MOST_FAILURES) return { byNumber, outage: error };
    }
  }
  return { byNumber };
}

export interface Member {
  readonly sealed: Numbers;
  /** As the principal may see them. */
  readonly person: DisclosedPerson;
  /** As a caller with `person.read` alone may see them. */
  readonly open: DisclosedPerson;
}

export function readMembers(
  view: RegisterView,
  context: RequestContext,
  numbers: readonly string[],
): Promise<Outcomes<Member>> {
  return readApart(context, numbers, async (some) => {
    const candidates = [...(await view.byNumbers(some))];
    const { persons, open } = await view.discloseWithOpen(candidates.map(([, candidate]) => candidate));
    return new Map(
      zip(candidates, zip(persons, open)).map(([[asked, { sealed }], [person, open]]) => [
        asked,
        { sealed, person, open },
      ]),
    );
  });
}
