/** A client of watch lists, and ways to wait for the follower. */
import { expect, onTestFinished, vi } from 'vitest';
import {
  organisations,
  type CallerSpec,
  type Register,
  type SandboxOptions,
} from '../../mocks/testing/index.js';
import type { Db } from '../../src/platform/database/tables.js';
import { openDatabase } from '../support/databases.js';
import { answerOf, extensions, useSandbox } from '../support/fhir.js';

export const REGISTRIES = ['freg', 'persontjenesten'] as const;
export const POLL_MS = 20;
export const WATCHER = {
  clientId: 'watcher',
  organisation: organisations.clinic,
  scopes: ['person.read', 'person.watch'],
} satisfies CallerSpec;

const PATIENCE = { timeout: 50_000, interval: POLL_MS };

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, PATIENCE);

export const listOf = (more = {}) => ({ resourceType: 'List', status: 'current', mode: 'working', ...more });
export const byNumber = (value: string) => ({ item: { identifier: { value } } });
export const json = (resource: object) => ({
  method: 'POST',
  headers: { 'content-type': 'application/fhir+json' },
  body: JSON.stringify(resource),
});

export const linkOf = ({ body }, name: string) => body.link.find(({ relation }) => relation === name)?.url;
const askedIn = (element) =>
  extensions(element, 'asked-identifier').map(({ valueIdentifier }) => valueIdentifier.value);
const kindsIn = (element) => extensions(element, 'change').map(({ valueCode }) => valueCode);

/** What an answer tells of each member: the numbers that they are watched under, the kinds, and a resource or a reason. */
export function toldIn({ body, matches }) {
  return [
    ...matches.map((resource, index) => ({ about: body.entry[index].search, resource })),
    ...(body.entry?.at(-1).resource.issue ?? [])
      .filter(({ extension }) => extension)
      .map((issue) => ({ about: issue, reason: issue.details.coding[0].code })),
  ].map(({ about, ...rest }) => ({ asked: askedIn(about), kinds: kindsIn(about), ...rest }));
}

/** Makes a list with these members. `signedIn` may be replaced, to poll through another replica. */
export async function watchList(signedIn, numbers: string[] = []) {
  const made = await answerOf(signedIn('/fhir/List', json(listOf({ title: 'Patients' }))));
  expect(made.status, made.text).toBe(201);
  const path = `/fhir/List/${made.body.id}`;
  const send = (operation: string, entry: object[]) =>
    answerOf(list.signedIn(`${path}/${operation}`, json(listOf({ entry }))));
  const list = {
    signedIn,
    id: made.body.id as string,
    path,
    link: `${path}/$changes`,
    /** The client's copy, by the number under which each is watched. */
    copy: new Map<string, object | string>(),
    send,
    add: async (...some: string[]) => expect((await send('$add', some.map(byNumber))).status).toBe(200),
    remove: async (...some: string[]) => expect((await send('$remove', some.map(byNumber))).status).toBe(200),
    /** Follows the link, and stores nothing. */
    peek: () => answerOf(list.signedIn(list.link)),
    /** Follows links until no more is waiting, and applies what they tell. */
    async poll() {
      const told = [];
      for (let more = true; more;) {
        const answer = await list.peek();
        told.push(...toldIn(answer));
        list.link = linkOf(answer, 'resume');
        more = answer.next !== undefined;
      }
      for (const { asked, resource, reason } of told)
        for (const number of asked) list.copy.set(number, resource ?? reason);
      return told;
    },
    /** One line for each entry of a poll, such as `01819000123 name,address`. */
    news: async () =>
      (await list.poll()).map(({ asked, kinds, reason }) => [asked, kinds, reason ?? []].join(' ').trim()),
  };
  if (numbers.length > 0) await list.add(...numbers);
  return list;
}

/** Resolves when everyone with an event so far has been read. */
export async function caughtUp(db: Db) {
  const now = new Date().toISOString();
  const query = db.selectFrom('watch_feed').select('id').where('current_at', '>', now);
  await eventually(() => query.executeTakeFirstOrThrow());
}

/** Resolves when the further readings have been made too, so that nothing more will be told. */
export async function settled(db: Db) {
  await caughtUp(db);
  const queue = db.selectFrom('watch_queue').selectAll().where('failures', '<', 3).limit(1);
  await eventually(async () => expect(await queue.execute()).toEqual([]));
}

/** The service's database, until the test ends. */
export async function databaseOf(url: string) {
  const store = await openDatabase(url);
  onTestFinished(() => store.close());
  return store.db;
}

/**
 * One sandbox for the surrounding suite. The function that it gives resets that, and makes a list whose members have
 * all been given out once. Its `env` and `more` last for one test.
 */
export function useWatching({ env: shared, ...options }: SandboxOptions) {
  const logged: Record<string, string>[] = [];
  const sandbox = useSandbox({
    bearer: true,
    log: { write: (line) => void logged.push(JSON.parse(line)) },
    env: { FEED_POLL_MS: String(POLL_MS), ...shared },
    ...options,
  });
  let usual: Record<string, string> | undefined;

  return async (numbers: string[], { env = {}, more = [] } = {}) => {
    usual ??= { ...sandbox.env };
    for (const name of Object.keys(sandbox.env)) delete sandbox.env[name];
    Object.assign(sandbox.env, usual, env);
    await sandbox.reset();
    logged.length = 0;
    onTestFinished(() => expect(logged.filter(({ reason }) => reason === 'internal-error')).toEqual([]));
    const { register } = sandbox;
    register.add(...more);
    const db = await databaseOf(sandbox.env.DATABASE_URL);
    const list = await watchList(sandbox.as(WATCHER), numbers);
    await caughtUp(db);
    await list.poll();
    await settled(db);
    const news = () => settled(db).then(list.news);
    return { sandbox, register, feed: register.feed, db, list, logged, news };
  };
}

/** Lets a test answer, delay or follow each call to the register that names one of the numbers. Gives the undo. */
export function intercept(
  register: Register,
  numbers: string[],
  answer: (usual: () => Promise<unknown>, protocol) => unknown,
) {
  const usual = register.faults.answer.bind(register.faults);
  const spy = vi.spyOn(register.faults, 'answer').mockImplementation((protocol): never => {
    const call = JSON.stringify(register.calls.at(-1));
    const isOurs = numbers.some((number) => call.includes(number));
    return Promise.resolve(isOurs ? answer(() => usual(protocol), protocol) : usual(protocol)) as never;
  });
  onTestFinished(() => spy.mockRestore());
  return () => spy.mockRestore();
}
