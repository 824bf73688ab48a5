/** A clinic's client that has one person on a watch list. It uses the real routes, as any client would. */
import { isDeepStrictEqual } from 'node:util';
import type { Bundle, Element, OperationOutcome } from 'fhir/r4.js';
import { InputError, textAt } from '../common/input.js';
import { callers } from '../helseid/callers.js';
import type { PersonDocument } from '../persons/document.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { named, resourcesIn, summarise, type PersonSummary } from '../sandbox/summary.js';
import { post, request, search } from './ask.js';
import { searchFor } from './look-up.js';

/** A client of its own, so that tests that call as `watcher` do not see the console's list. */
const CLIENT = { ...callers.watcher, clientId: 'c11e0000-0000-4000-8000-0000000000c0' };
const EMPTY_LIST = { resourceType: 'List', status: 'current', mode: 'working' };
const POLLS_KEPT = 6;
/** While a fault lasts the feed may never be read, and the page should not hang on that. */
const WAIT_DURING_FAULT_MS = 1000;

/** A poll that told something, or that followed a change in the register. */
export interface Poll {
  /** The register's fields that differ from those at the poll before. */
  changed: string[];
  /** The kinds of change that the clinic was told of. */
  told: string[];
}

export interface WatchReport {
  /** The latest first. */
  polls: Poll[];
  copy?: PersonSummary;
  /** Whether the copy is what a look-up gives now. Unknown when the look-up fails. */
  isCurrent?: boolean;
  /** Why the latest poll cannot be trusted to have told everything. */
  warnings: string[];
  latest: { path: string; status: number; body: unknown };
}

interface Watch {
  number: string;
  listPath: string;
  resumeLink: string;
  /** The person as the register had them at the last poll that counted. */
  seen: PersonDocument;
  polls: Poll[];
  copy?: PersonSummary;
}

export class Watcher {
  readonly #sandbox: Sandbox;
  #watch: Watch | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(sandbox: Sandbox) {
    this.#sandbox = sandbox;
  }

  /** Takes the place of whoever was watched before. */
  start(number: string): Promise<void> {
    return this.#inTurn(async () => {
      const seen = this.#sandbox.register.population.require(number);
      await this.#eraseList();
      const list = await this.#post('/fhir/List', { ...EMPTY_LIST, title: 'The console' });
      const listPath = `/fhir/List/${textAt(list, 'id')}`;
      this.#watch = { number, listPath, resumeLink: `${listPath}/$changes`, seen, polls: [] };
      await this.#post(`${listPath}/$add`, {
        ...EMPTY_LIST,
        entry: [{ item: { identifier: { value: number } } }],
      }).catch(async (error: unknown) => {
        await this.#eraseList();
        throw error;
      });
    });
  }

  stop(): Promise<void> {
    return this.#inTurn(() => this.#eraseList());
  }

  /** Polls, if this is the person who is watched. */
  async reportOn(person: PersonDocument): Promise<WatchReport | undefined> {
    const watch = this.#watch;
    if (!watch || this.#sandbox.register.population.find(watch.number) !== person) return undefined;
    return await this.#inTurn(() => this.#poll(watch, person));
  }

  /** Two pages that polled at once would follow the same link, and be told the same change twice. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => undefined);
    return result;
  }

  async #poll(watch: Watch, person: PersonDocument): Promise<WatchReport | undefined> {
    const delay = await this.#waitForFeed();
    const latest = await request(this.#sandbox, CLIENT, watch.resumeLink);
    // A reset of the sandbox has taken the list with it.
    if (latest.status === 404) {
      if (this.#watch === watch) this.#watch = undefined;
      return undefined;
    }

    const { persons, notes } = summarise(latest.status, latest.body);
    const told = kindsIn(latest.body);
    const changed = changedFields(watch.seen, person);
    // Silence says something only if the feed was read first, and the poll was answered.
    if (told.length > 0 || (changed.length > 0 && delay === undefined && latest.status === 200)) {
      watch.polls = [{ changed, told }, ...watch.polls].slice(0, POLLS_KEPT);
      watch.seen = person;
    }
    watch.copy = persons[0] ?? watch.copy;
    const links = (latest.body as Bundle | undefined)?.link;
    watch.resumeLink = links?.find(({ relation }) => relation === 'resume')?.url ?? watch.resumeLink;

    const fresh = await search(this.#sandbox, 'clinic', 'Person', searchFor(watch.number, person));
    const [now] = summarise(fresh.status, fresh.body).persons;
    const { polls, copy } = watch;
    const warnings = delay === undefined ? notes : [delay, ...notes];
    return { polls, copy, isCurrent: now && copy && isDeepStrictEqual(copy, now), warnings, latest };
  }

  /** Gives the cause if the feed was not read in time. */
  async #waitForFeed(): Promise<string | undefined> {
    const { fault, feed } = this.#sandbox.register;
    try {
      await this.#sandbox.waitForFeed(fault || feed.switches.down ? { timeoutMs: WAIT_DURING_FAULT_MS } : {});
      return undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.message;
    }
  }

  async #post(path: string, resource: object): Promise<unknown> {
    const { status, body } = await post(this.#sandbox, CLIENT, path, resource);
    if (status < 300) return body;
    throw new InputError(
      `Nobody is watched. The service answered ${status}: ${summarise(status, body).notes.join(' ')}`,
    );
  }

  async #eraseList(): Promise<void> {
    if (this.#watch) await request(this.#sandbox, CLIENT, this.#watch.listPath, { method: 'DELETE' });
    this.#watch = undefined;
  }
}

/** The kinds are on a member's entry, or on a warning when the member cannot be given. */
function kindsIn(body: unknown): string[] {
  const places: Element[] = [
    ...((body as Bundle | undefined)?.entry ?? []).flatMap((entry) => entry.search ?? []),
    ...resourcesIn<OperationOutcome>(body, 'OperationOutcome').flatMap(({ issue }) => issue),
  ];
  return places
    .flatMap(({ extension }) => named(extension, 'change'))
    .flatMap(({ valueCode }) => valueCode ?? []);
}

function changedFields(before: PersonDocument, after: PersonDocument): string[] {
  return Object.keys({ ...before, ...after }).filter(
    (field) => !isDeepStrictEqual(before[field], after[field]),
  );
}
