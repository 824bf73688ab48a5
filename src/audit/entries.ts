/** Works out a request's audit entries from what it named and what it is sent. Pure. */
import type { Problem } from '../platform/problem.js';
import type { AuditEntry } from './record.js';
import type { RequestFacts } from './request-facts.js';

/** How the log words a person's part in a resource. */
export interface Role extends Pick<AuditEntry, 'reason' | 'reference' | 'released'> {
  /** The kinds of data that this type of resource can hold, if not all. Only those are said to be withheld. */
  readonly kinds?: readonly string[];
}

/** How the log words one resource, as it is sent. */
export interface AuditDescription extends Role {
  /** Whom the resource is about. */
  readonly subject?: string;
  /** The role of anyone else whose number is in it. Without one they are still recorded, as `named-in-resource`. */
  roleOf?(number: string): Role | Role[] | 'not-recorded' | undefined;
}

/** A resource that is sent or stored, and every identity number that was found in it. */
export interface DescribedResource {
  readonly description: AuditDescription;
  readonly numbers: Iterable<string>;
}

/** An entry that is still being put together. */
type OpenEntry = { -readonly [Field in keyof AuditEntry]: AuditEntry[Field] };

function union(
  some: readonly string[] | undefined,
  more: readonly string[] | undefined,
): string[] | undefined {
  return some || more ? [...new Set([...(some ?? []), ...(more ?? [])])] : undefined;
}

/** Entries by subject. Two with the same reason and reference are one. */
class Entries {
  readonly #facts: RequestFacts;
  readonly #bySubject = new Map<string | undefined, Map<string, OpenEntry>>();
  readonly all: OpenEntry[] = [];

  constructor(facts: RequestFacts) {
    this.#facts = facts;
  }

  /** A person is recorded under their current number, where we know it. */
  subjectOf<T extends string | undefined>(number: T): string | T {
    return this.#facts.known.get(number ?? '')?.number ?? number;
  }

  has(number: string): boolean {
    return this.#bySubject.has(this.subjectOf(number));
  }

  add(number: string | undefined, entry: OpenEntry): void {
    const subject = this.subjectOf(number);
    const own = this.#bySubject.get(subject) ?? new Map<string, OpenEntry>();
    const key = `${entry.reason} ${entry.reference}`;
    const same = own.get(key);
    if (same) {
      same.released = union(same.released, entry.released);
      same.withheld = union(same.withheld, entry.withheld);
      return;
    }
    const level = this.#facts.known.get(subject ?? '')?.level;
    // V8 is several times slower when fields are added after a spread.
    const added = { subject, level, asked: undefined, sentIn: undefined, ...entry };
    this.#bySubject.set(subject, own.set(key, added));
    this.all.push(added);
  }

  /** A record has room for one former number, so each further one that was asked for gets a copy. */
  markAsNamed(asked: string, sentIn: string | undefined): void {
    const [entry] = this.#bySubject.get(this.subjectOf(asked))?.values() ?? [];
    if (entry === undefined) return;
    if (entry.asked === undefined || entry.asked === entry.subject) Object.assign(entry, { asked, sentIn });
    else if (asked !== entry.subject) this.all.push({ ...entry, asked, sentIn });
  }

  /** Gives everyone who was named an entry, if they have none yet. */
  addNamed(entryFor: (number: string) => OpenEntry): void {
    for (const [number, parameter] of this.#facts.named) {
      if (!this.has(number)) this.add(number, entryFor(number));
      this.markAsNamed(number, parameter);
    }
  }
}

/**
 * What the service found out and the caller is not told. Their organisation's view of the log must not tell either,
 * and they are not charged for it, since they can measure their allowance.
 */
export function entriesOfUntold({ checked, withheldHits }: RequestFacts): AuditEntry[] {
  return [
    ...[...checked].map(([subject, isKnown]): AuditEntry => ({
      outcome: '0',
      reason: isKnown ? 'not-returned' : 'unknown-number',
      publicReason: 'register-check',
      subject,
    })),
    ...[...withheldHits].map(([subject, level]): AuditEntry => ({
      outcome: '0',
      reason: 'withheld-place-matched',
      operatorOnly: true,
      subject,
      level,
    })),
  ];
}

/** A request that names and returns nobody still gets one entry. `total` is the one in its Bundle. */
export function entriesOfAnswer(
  facts: RequestFacts,
  resources: readonly DescribedResource[],
  total = 0,
): AuditEntry[] {
  const entries = new Entries(facts);
  for (const { description } of resources) {
    const { subject, reason, reference, released, kinds } = description;
    const withheld = facts.known
      .get(subject ?? '')
      ?.withheld?.filter((kind) => kinds?.includes(kind) ?? true);
    if (subject ?? reference) entries.add(subject, { outcome: '0', reason, reference, released, withheld });
  }
  for (const { description, numbers } of resources) {
    for (const number of numbers) {
      if (entries.subjectOf(number) === entries.subjectOf(description.subject)) continue;
      const role = description.roleOf?.(number) ?? {
        reason: 'named-in-resource',
        reference: description.reference,
      };
      if (role === 'not-recorded') continue;
      for (const each of [role].flat()) entries.add(number, { outcome: '0', ...each });
    }
  }

  // Being filtered out, counted or on another page tells the caller something too.
  const notReturned = { outcome: '0', reason: facts.defaultReason ?? 'not-returned' } as const;
  for (const number of facts.counted) if (!entries.has(number)) entries.add(number, notReturned);
  entries.addNamed((number) =>
    facts.unknown.has(number) ? { outcome: '0', reason: 'unknown-number' } : notReturned,
  );
  if (entries.all.length > 0) return entries.all;
  return [{ outcome: '0', reason: facts.defaultReason ?? (total > 0 ? 'counted' : 'no-match') }];
}

/** One entry for each person whom the request named, so that the attempt is found under their number. */
export function entriesOfFailure(facts: RequestFacts, { status, reason, options }: Problem): AuditEntry[] {
  const outcome = status < 500 ? '4' : '8';
  const failure: AuditEntry = options.auditReason
    ? { outcome, reason: options.auditReason, publicReason: reason }
    : { outcome, reason };
  const entries = new Entries(facts);
  entries.addNamed((number) => {
    const own = options.auditReasons?.get(number);
    return own === undefined ? failure : { outcome, reason: own, publicReason: reason };
  });
  const secret = [...facts.namedSecretly].map((subject): AuditEntry => ({
    ...failure,
    subject,
    operatorOnly: true,
  }));
  return [...(entries.all.length > 0 ? entries.all : [failure]), ...secret];
}
