/** Real `serve` processes on real databases. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  cast,
  generatePersons,
  makeProof,
  numberOf,
  proofKey,
  startMocks,
} from '../../mocks/testing/index.js';
import { fromRow } from '../../src/audit/record.js';
import { engines, freshDatabase, hasPostgres, openDatabase } from '../support/databases.js';
import { answerOf, client, form } from '../support/fhir.js';
import { freePort, runCli, serve } from '../support/processes.js';

const PUBLIC_URL = 'https://register.example.test';

async function cluster(DATABASE_URL: string, { env: more = {}, persons = undefined } = {}) {
  const mocks = await startMocks({ persons });
  onTestFinished(() => mocks.stop());
  const env = { ...mocks.env, PUBLIC_URL, DATABASE_URL, ...more };
  async function start() {
    const replica = await serve(env);
    return { ...replica, clinic: client(mocks.as('clinic', replica.url, PUBLIC_URL)) };
  }
  return { mocks, start, verify: () => runCli(['audit', 'verify'], env) };
}

describe.each(engines)('on %s', (engine) => {
  it('two replicas that start together share proofs, next links, ids and one audit chain', async () => {
    const { mocks, start, verify } = await cluster(await freshDatabase(engine));
    const [a, b] = await Promise.all([start(), start()]);

    const key = await proofKey();
    const accessToken = await mocks.helseId.signToken({
      ...mocks.helseId.claimsFor('clinic'),
      cnf: { jkt: key.jkt },
    });
    const headers = {
      authorization: `DPoP ${accessToken}`,
      dpop: makeProof(key, { method: 'POST', url: `${PUBLIC_URL}/fhir/Person/_search`, accessToken }),
    };
    const uses = await Promise.all(
      [a, b, a, b, a, b].map(({ url }) =>
        answerOf(fetch(`${url}/fhir/Person/_search`, form({ identifier: cast.ward.number }, headers))),
      ),
    );
    expect(uses.map(({ refusal }) => refusal).sort()).toEqual([
      ...Array(5).fill('401 login proof-replayed'),
      undefined,
    ]);

    const { next } = await a.clinic.persons('family=Parsen&municipality=3907&_count=1');
    expect((await b.clinic.get(next)).numbers).toEqual([cast.wife.number]);

    const numbers = Object.values(cast).map(({ number }) => number);
    const idsOn = ({ clinic }) =>
      Promise.all(numbers.map(async (number) => (await clinic.person(number, { active: 'true,false' })).id));
    const [onA, onB] = await Promise.all([idsOn(a), idsOn(b)]);
    expect(onA).toEqual(onB);
    // Three earlier answers, and on each replica the cast and one estate's private contact.
    expect(await verify()).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`${3 + 2 * (numbers.length + 1)} records`),
    });
  });

  it('has a record of every answer that a client received before kill -9', async () => {
    const [url, persons] = [await freshDatabase(engine), generatePersons(2000, { seed: 5 })];
    const { start, verify } = await cluster(url, { persons });
    const received = new Map<string, string>();

    for (const killAt of [150, 330, 520]) {
      const { clinic, child, exited } = await start();
      const load = async () => {
        for (let person; (person = persons.pop());) {
          const { status, headers } = await clinic.persons({ identifier: numberOf(person) });
          if (status === 200) received.set(headers.get('x-request-id'), numberOf(person));
          if (received.size >= killAt) child.kill('SIGKILL');
        }
      };
      await Promise.allSettled(Array.from({ length: 16 }, load));
      expect(await exited).toEqual([null, 'SIGKILL']);
    }

    const store = await openDatabase(url);
    const records = (await store.db.selectFrom('audit_log').selectAll().execute()).map(fromRow);
    await store.close();
    const stored = new Map(records.map(({ requestId, subject }) => [requestId, subject]));
    expect(received.size).toBeGreaterThanOrEqual(520);
    expect([...received].filter(([requestId, number]) => stored.get(requestId) !== number)).toEqual([]);
    expect((await verify()).code).toBe(0);
  });

  it.each(['SIGTERM', 'SIGINT'] as const)(
    'finishes what is in flight on %s, also if that comes twice, and then exits',
    async (signal) => {
      const { mocks, start, verify } = await cluster(await freshDatabase(engine));
      const { clinic, child, exited, url } = await start();
      mocks.register.setFault({ kind: 'slow', ms: 1000 });
      const pending = clinic.persons({ identifier: cast.ordinary.number });
      await vi.waitFor(() => expect(mocks.register.calls).toHaveLength(1), { timeout: 20_000 });
      child.kill(signal);
      await vi.waitFor(() => expect(fetch(`${url}/health/live`)).rejects.toThrow(), { timeout: 20_000 });
      child.kill(signal);
      expect([(await pending).numbers, await exited]).toEqual([[cast.ordinary.number], [0, null]]);
      expect((await verify()).stdout).toMatch(/\b1 records/);
    },
  );
});

describe.runIf(hasPostgres)('on PostgreSQL alone', () => {
  it('replicas share the rate limit', async () => {
    const { start } = await cluster(await freshDatabase('postgres'), { env: { RATE_LIMIT_PER_MINUTE: '3' } });
    const [a, b] = await Promise.all([start(), start()]);
    const statuses = [];
    for (const { clinic } of [a, b, a, b])
      statuses.push((await clinic.persons({ identifier: cast.child.number })).status);
    expect(statuses).toEqual([200, 200, 200, 429]);
  });

  it.each(['dpop', 'bearer'])(
    'gives out nothing while the server is stopped, and resumes when it returns (%s)',
    async (HELSEID_SCHEME) => {
      const [folder, port] = [mkdtempSync(join(tmpdir(), 'freg-fhir-pg-')), String(await freePort())];
      const postgres = (action) =>
        execFileSync('bash', ['.ci/postgres', action, folder, port]).toString().trim();
      const DATABASE_URL = postgres('start');
      onTestFinished(() => void (postgres('stop'), rmSync(folder, { recursive: true })));
      const mocks = await startMocks({ bearer: HELSEID_SCHEME === 'bearer' });
      onTestFinished(() => mocks.stop());
      const env = { ...mocks.env, PUBLIC_URL, DATABASE_URL };
      const { url } = await serve(env);
      const clinic = client(mocks.as('clinic', url, PUBLIC_URL));
      const state = async () => {
        const { status, text } = await clinic.persons({ identifier: cast.ordinary.number });
        return [
          status,
          text.includes('TESTDAL'),
          (await fetch(`${url}/health/ready`)).status,
          (await fetch(`${url}/health/live`)).status,
        ];
      };

      expect(await state()).toEqual([200, true, 200, 200]);
      postgres('stop');
      expect(await state()).toEqual([503, false, 503, 200]);
      postgres('start');
      await vi.waitFor(async () => expect(await state()).toEqual([200, true, 200, 200]), { timeout: 20_000 });
      expect((await runCli(['audit', 'verify'], env)).code).toBe(0);
    },
  );
});
