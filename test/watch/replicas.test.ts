/** Watch lists on real `serve` processes, which are killed. */
import { describe, expect, it, onTestFinished } from 'vitest';
import { buildPerson, numberOf, startMocks } from '../../mocks/testing/index.js';
import { engines, freshDatabase } from '../support/databases.js';
import { runCli, serve } from '../support/processes.js';
import { databaseOf, eventually, intercept, settled, WATCHER, watchList } from './support.js';

const PUBLIC_URL = 'https://register.example.test';
const persons = Array.from({ length: 24 }, (_, day) =>
  buildPerson({ birthDate: `1980-01-${String(day + 1).padStart(2, '0')}` }),
);
const numbers = persons.map(numberOf);

describe.each(engines)('on %s', (engine) => {
  it(
    'one of two replicas follows, the other takes over after kill -9, and no change is lost',
    { timeout: 180_000 },
    async () => {
      const mocks = await startMocks({ persons, bearer: true });
      onTestFinished(() => mocks.stop());
      const { register } = mocks;
      const env = { ...mocks.env, PUBLIC_URL, DATABASE_URL: await freshDatabase(engine), FEED_POLL_MS: '50' };
      const first = await serve(env);
      const db = await databaseOf(env.DATABASE_URL);
      const list = await watchList(mocks.as(WATCHER, first.url, PUBLIC_URL));
      const leaseHolder = async () =>
        (await db.selectFrom('watch_feed').select('holder').executeTakeFirstOrThrow()).holder;
      const holder = await eventually(leaseHolder);
      const second = await serve(env);
      const replicas = [first, second].map(({ url }) => mocks.as(WATCHER, url, PUBLIC_URL));

      // Both replicas write to the log at once, while a third request reads it. No position may be passed over.
      const entries = numbers.map((number, at) => {
        list.signedIn = replicas[at % 2];
        return list.add(number);
      });
      const told = [];
      await Promise.all([
        ...entries,
        eventually(async () => expect(told.push(...(await list.news()))).toBe(numbers.length)),
      ]);
      expect(told.sort()).toEqual(numbers.map((number) => `${number} added`));
      await settled(db);

      // The follower dies when it has taken the events in, and has asked for the persons.
      const [follower, survivor] =
        (await leaseHolder()) === holder ? [first, replicas[1]] : [second, replicas[0]];
      const mend = intercept(register, numbers, (usual) => (follower.child.kill('SIGKILL'), usual()));
      for (const number of numbers.slice(0, 12)) register.protect(number);
      await follower.exited;
      mend();
      for (const number of numbers.slice(12)) register.protect(number);
      list.signedIn = survivor;
      await settled(db);
      expect((await list.news()).sort()).toEqual(numbers.map((number) => `${number} protection`));
      expect(await runCli(['audit', 'verify'], env)).toMatchObject({ code: 0 });
    },
  );
});
