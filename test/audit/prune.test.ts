import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { brokenAmong, checkedRows } from '../../src/audit/checked-rows.js';
import { prune } from '../../src/audit/prune.js';
import { pruneExpired } from '../../src/audit/retention.js';
import { verifyChain } from '../../src/audit/verify.js';
import { detailsOf } from '../support/audit.js';
import { r4Faults } from '../support/conformance.js';
import { engines, freshDatabase, freshRole, hasPostgres } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { runCli, serve } from '../support/processes.js';
import { emptyLog, eventsIn, headIn, serviceOn } from './support.js';

const old = (count: number) => Array<string>(count).fill('2020-06-01');
const recent = (count: number) => Array<string>(count).fill('2024-06-01');
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
const failed = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });
const faultsOf = async (store, keys) => (await verifyChain(store, keys)).faults.join();
const PRUNE = ['prune', '--before', '2021', '--yes'];
const ORDER = { before: '2021', actor: { clientId: 'test', route: 'test' } };
const PATIENCE = { timeout: 50_000, interval: 5 };

describe.each(engines)('pruning on %s', (engine) => {
  it('removes old records while the service runs, and leaves a log that verifies and goes on', async () => {
    const { env, store, keys, add, audit, numbers } = await emptyLog(engine);
    await add(old(2));
    const early = headIn(await audit('verify'));
    await add([...old(1), ...recent(1), ...old(1)]);
    const { sandbox, lookUp } = await serviceOn(env);
    const head = headIn(await audit('verify'));
    expect(await audit('prune', '--before', '2021')).toMatchObject({
      ...failed('Add --yes'),
      stdout: expect.stringContaining('would remove 3 records'),
    });
    expect(await numbers()).toEqual([1, 2, 3, 4, 5]);

    expect(await audit(...PRUNE, '--operator', 'Drift Driftsen')).toMatchObject({
      code: 0,
      stdout: 'Removed 3 records from before 2020-12-31T23:00:00.000Z, up to record 3.\n',
    });
    await lookUp('child');
    expect(await numbers()).toEqual([4, 5, 6, 7]);
    expect(await audit('verify', '--head', head)).toMatchObject({
      stdout: expect.stringContaining('holds: 4 records'),
      stderr: expect.stringMatching(/up to 3.*have been pruned.*Nothing up to record 5/s),
    });
    expect((await audit('verify', '--head', early)).stderr).toMatch(/unchecked.*has been pruned/);

    const exported = await audit('export', '--after', '1');
    expect(exported).toMatchObject({ code: 0, stderr: expect.stringContaining('up to 3 have been pruned') });
    const [first, , own] = eventsIn(exported);
    expect([own.outcomeDesc, own.agent[0].who.display, r4Faults(own)]).toEqual([
      'audit-pruned',
      'Drift Driftsen',
      [],
    ]);
    expect(detailsOf(own).upkeep).toContain('Removed 3 records');
    expect(await brokenAmong(store, keys, [first.id])).toEqual(new Set());
    expect((await client(sandbox.as('privacy-officer')).search('AuditEvent', '')).body.total).toBe(3);
  });

  it('is told to whoever searches the time that it has removed', async () => {
    const { env, store, keys, add } = await emptyLog(engine);
    await add([...old(1), ...recent(1)]);
    const officer = client((await serviceOn(env)).sandbox.as('privacy-officer'));
    const isWarned = async (query: string) =>
      (await officer.search('AuditEvent', query)).text.includes('events-pruned');
    expect(await isWarned('')).toBe(false);
    await prune(store, keys, { ...ORDER, before: '2021-01-01T00:00:00.000Z' });
    for (const query of ['', 'date=2020-06', `entity:identifier=${cast.child.number}`])
      expect(await isWarned(query), query).toBe(true);
    expect(await isWarned('date=ge2021-01-01T00:00:00Z')).toBe(false);
  });

  it('still refuses and detects any other removal', async () => {
    const { store, keys, add, run, tamper, audit } = await emptyLog(engine);
    await add([...old(2), ...recent(3)]);
    await prune(store, keys, ORDER);
    await expect(run('delete from audit_log where seq = 3')).rejects.toThrow();
    await expect(run('delete from audit_checkpoints')).rejects.toThrow();
    // A checkpoint without a true signature gets past the database, and not past verify.
    await run(`insert into audit_checkpoints select record.seq, record.hash, made_at, made.details, made.key_id, signature
      from audit_log record, audit_checkpoints made where record.seq = 3`);
    await run('delete from audit_log where seq = 3');
    expect(await audit('verify')).toMatchObject(failed('Record 3 is missing'));
    await tamper('delete from audit_log');
    expect(await faultsOf(store, keys)).toContain('is empty now');
    await add(recent(9));
    expect(await faultsOf(store, keys)).toContain('starts at record 1 now');
  });

  it('does not remove the evidence of a break, unless told to', async () => {
    const { store, keys, add, tamper, audit, numbers } = await emptyLog(engine);
    await add([...old(1), ...recent(1), ...old(1), ...recent(1)]);
    await tamper("update audit_log set recorded = '2020' where seq = 2");
    expect(await audit(...PRUNE)).toMatchObject(failed('Record 2 has been changed'));
    expect(await numbers()).toEqual([2, 3, 4, 5]);
    expect((await audit(...PRUNE, '--despite-breaks')).code).toBe(0);
    expect(await faultsOf(store, keys)).toBe('');
    expect(detailsOf(eventsIn(await audit('export')).at(-1)).upkeep).toContain('1 of them did not verify');
  });

  it('goes on from the last record when it removes them all', async () => {
    const { store, keys, add, numbers } = await emptyLog(engine);
    await add(old(2));
    await prune(store, keys, ORDER);
    expect(await numbers()).toEqual([3]);
    expect(await verifyChain(store, keys)).toMatchObject({ records: 1, faults: [] });
  });

  it('is not blocked by a record from a clock that was far ahead', async () => {
    const { store, keys, add, numbers } = await emptyLog(engine);
    await add([...old(1), '2999', ...old(1), '2999', ...recent(1)]);
    await prune(store, keys, ORDER);
    expect(await numbers()).toEqual([4, 5, 6]);
  });

  it('leaves a log that verifies when it is killed, and can go on to the last record', async () => {
    const { env, store, keys, add, audit, numbers } = await emptyLog(engine);
    await add(old(5000));
    const child = spawn(process.execPath, ['dist/src/cli/main.js', 'audit', ...PRUNE], { env });
    const exited = once(child, 'close');
    const checkpoints = store.searches.selectFrom('audit_checkpoints').select('seq');
    await vi.waitUntil(() => checkpoints.executeTakeFirst(), PATIENCE);
    child.kill('SIGKILL');
    await exited;
    expect(await faultsOf(store, keys)).toBe('');
    expect((await audit(...PRUNE)).code).toBe(0);
    expect(await numbers()).toEqual([5001, 5002, 5003, 5004, 5005]);
  });

  it('is no break to a reader whom it overtakes, and two at once remove each record once', async () => {
    const { store, keys, add, numbers } = await emptyLog(engine);
    await add([...old(1500), ...recent(1)]);
    const reader = checkedRows(store, keys, { end: 1501 });
    await reader.next();
    const both = await Promise.allSettled([prune(store, keys, ORDER), prune(store, keys, ORDER)]);
    expect(both.map(({ status }) => status)).toContain('fulfilled');
    expect(await numbers()).toEqual([1501, 1502, 1503]);
    expect((await reader.next()).value).toMatchObject([{ row: { seq: 1501 }, fault: undefined }]);
  });

  it("follows AUDIT_RETENTION_DAYS, by one day's records in an hour", async () => {
    const { env, store, keys, add, numbers } = await emptyLog(engine);
    await add([daysAgo(400), daysAgo(399.5), daysAgo(365.5), daysAgo(364.8)]);
    const { sandbox } = await serviceOn(env);
    await sandbox.restart();
    expect(await numbers()).toEqual([1, 2, 3, 4]);

    const { lines } = await serve({ ...sandbox.env, AUDIT_RETENTION_DAYS: '365' });
    await vi.waitUntil(() => lines.some((line) => line.includes('the audit log was pruned')), PATIENCE);
    await pruneExpired(store, keys, 365);
    expect(await numbers()).toEqual([3, 4, 5]);

    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_700_000);
    await pruneExpired(store, keys, 365).finally(() => later.mockRestore());
    expect(await numbers()).toEqual([4, 5, 6]);
    expect(await faultsOf(store, keys)).toBe('');
  });
});

it.runIf(hasPostgres)('needs only data rights on PostgreSQL, and names the one that is missing', async () => {
  const { env, add, run } = await emptyLog('postgres');
  await add(old(2));
  const { name: role, url } = await freshRole(env.DATABASE_URL);
  await run(`grant select, insert on all tables in schema public to ${role}`);
  const audit = (...words: string[]) => runCli(['audit', ...words], { ...env, DATABASE_URL: url });
  expect(await audit(...PRUNE)).toMatchObject(failed('Grant it delete on audit_log'));
  await run(`grant delete on audit_log to ${role}`);
  expect((await audit(...PRUNE)).stdout).toContain('Removed 2 records');
  await run(`revoke all on audit_checkpoints from ${role}`);
  expect(await audit('verify')).toMatchObject(failed('Grant it select on audit_checkpoints'));
});

it.runIf(hasPostgres)('leaves a log that still verifies after db copy', async () => {
  const { env, store, keys, add } = await emptyLog('sqlite');
  await add([...old(2), ...recent(1)]);
  await prune(store, keys, ORDER);
  await store.close();
  const DATABASE_URL = await freshDatabase('postgres');
  expect((await runCli(['db', 'copy', '--to', DATABASE_URL], env)).code).toBe(0);
  expect((await runCli(['audit', 'verify'], { ...env, DATABASE_URL })).stderr).toContain(
    'up to 2, from before',
  );
});
