import { describe, expect, it } from 'vitest';
import { callers, cast, startMocks } from '../../mocks/testing/index.js';
import { brokenAmong } from '../../src/audit/checked-rows.js';
import { lastVerification } from '../../src/audit/signed-heads.js';
import { detailsOf } from '../support/audit.js';
import { r4Faults } from '../support/conformance.js';
import { engines, freshDatabase } from '../support/databases.js';
import { runCli } from '../support/processes.js';
import { emptyLog, eventsIn, headIn, keysOf, newKey, serviceOn } from './support.js';

const days = (count: number) => Array.from({ length: count }, (_, day) => `2024-01-${day + 10}T12:00Z`);
const numbersIn = (result) => eventsIn(result).map((event) => Number(detailsOf(event)['record-number']));
const breaksIn = ({ stderr }) => stderr.match(/(?<=^- ).*/gm);
const failed = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });

describe.each(engines)('on %s', (engine) => {
  describe('audit verify', () => {
    it('reports every break', async () => {
      const { env, store, keys, add, tamper, audit } = await emptyLog(engine);
      await (await serviceOn(env)).lookUp('ordinary', 'clientAddress', 'child', 'mother', 'fortrolig');
      await add(days(7));
      await add(days(3), { key: newKey() });
      await add(days(1));
      await tamper("update audit_log set details = replace(details, 'Lise', 'Anne') where seq = 1");
      await tamper("update audit_log set subject = '0' where seq in (2, 3)");
      await tamper('update audit_log set mark = null where seq = 5');
      await tamper('delete from audit_log where seq in (7, 10, 11)');
      const result = await audit('verify');
      expect(result).toMatchObject({ ...failed('5 breaks among 13 records'), stdout: '' });
      expect(breaksIn(result)).toEqual([
        'Records 1 to 3 have been changed or forged.',
        'Record 5 has been changed or forged.',
        'Record 7 is missing, so record 8 cannot be checked.',
        'Records 10 to 11 are missing, so record 12 cannot be checked.',
        expect.stringContaining('Records 13 to 15 have a key that is not in SERVICE_KEY'),
      ]);

      const rows = await store.db.selectFrom('audit_log').select(['seq', 'id']).orderBy('seq').execute();
      const broken = await brokenAmong(store, keys, [...rows.map(({ id }) => id), 'removed']);
      expect(rows.filter(({ id }) => !broken.has(id)).map(({ seq }) => seq)).toEqual([4, 6, 9, 16]);
      expect(broken).toContain('removed');
    });

    it('says that the end is unchecked without a head, also of a log that has been emptied', async () => {
      const { add, tamper, audit } = await emptyLog(engine);
      await add(days(2));
      await tamper('delete from audit_log');
      const emptied = await audit('verify');
      expect(emptied.stdout + emptied.stderr).toMatch(/is empty.*The end is unchecked/s);
      expect((await audit('verify', '--head', headIn(emptied))).stderr).toContain('The end is unchecked');
    });

    it('detects a cut-off end by an earlier head, also when the log has grown again', async () => {
      const { add, tamper, audit } = await emptyLog(engine);
      await add(days(3));
      const first = await audit('verify');
      expect(first.stdout).toMatch(/^The audit log holds: 3 records\.\nHead: 3:[0-9a-f]{64}\n$/);
      expect(first.stderr).toContain('The end is unchecked');
      const verify = () => audit('verify', '--head', headIn(first));
      expect((await verify()).stderr).toContain('Nothing up to record 3 has been cut off');
      await tamper('delete from audit_log where seq = 3');
      expect(await verify()).toMatchObject(failed('the head that you gave: its end has been cut off'));
      await add(days(2));
      expect(await verify()).toMatchObject(failed('cut and continued'));
      // Whoever leaves the stored results alone is found out without a head too.
      expect(await audit('verify')).toMatchObject(failed('the verification of'));
    });

    it('keeps its result, which nobody without the key can make up', async () => {
      const { env, store, keys, add, run, tamper, audit } = await emptyLog(engine);
      await add(days(2));
      expect(await lastVerification(store, keys)).toBeUndefined();
      const startedAt = new Date().toISOString();
      await audit('verify');
      const stored = await lastVerification(store, keys);
      expect(stored).toMatchObject({ seq: 2, breaks: 0, endChecked: false });
      expect(stored.madeAt >= startedAt).toBe(true);

      await tamper('delete from audit_log where seq = 1');
      expect(await audit('verify')).toMatchObject(failed('Record 1 is missing'));
      await run(`insert into audit_verifications select seq, hash, '2999', details, key_id, signature
        from audit_verifications where made_at = '${stored.madeAt}'`);
      expect(await lastVerification(store, keys)).toMatchObject({ breaks: 1 });
      const { sandbox } = await serviceOn(env);
      expect((await runCli(['doctor'], sandbox.env)).stdout).toMatch(/^warning +Audit log: .*found broken/m);
    });
  });

  describe('audit export', () => {
    it('gives valid AuditEvents, with what was withheld and the numbers to go on from', async () => {
      const { env, audit } = await emptyLog(engine);
      await (await serviceOn(env)).lookUp('ordinary', 'clientAddress', 'fortrolig');
      const result = await audit('export', '--after', '1');
      const events = eventsIn(result);
      expect(events.map(({ entity }) => entity[1].what.identifier.value)).toEqual([
        cast.clientAddress.number,
        cast.fortrolig.number,
      ]);
      expect(detailsOf(events[0])).toMatchObject({ withheld: 'adresse', 'record-number': '2' });
      expect(events.flatMap(r4Faults)).toEqual([]);
      expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining('--after 3') });
      expect(await audit('export', '--after', '4')).toMatchObject(failed('ends at record 3'));
    });

    it("filters by organisation and by Oslo's dates, and can leave out what the organisation may not read", async () => {
      const { add, audit } = await emptyLog(engine);
      const own = callers.clinic.organisation;
      await add(['2024-02-29T22:59:59.999Z', '2024-02-29T23:00Z'], { entry: { withheld: ['adresse'] } });
      await add(['2024-03-10'], { details: { organisation: callers['other-clinic'].organisation } });
      await add(['2024-03-11'], { entry: { reason: 'withheld-place-matched', operatorOnly: true } });
      await add(['2024-03-31T21:59Z', '2024-03-31T22:00Z']);
      const march = ['export', '--from', '2024-03', '--before', '2024-04-01'];
      expect(numbersIn(await audit(...march))).toEqual([2, 3, 4, 5]);
      expect(numbersIn(await audit(...march, '--organisation', own.replace(/\d{3}/g, '$& ')))).toEqual([
        2, 4, 5,
      ]);
      const redacted = await audit(...march, '--organisation', own, '--redacted');
      expect(eventsIn(redacted)).toHaveLength(2);
      expect(redacted.stdout).not.toMatch(/withheld|record-number/);
    });

    it('fails on a forged record, also one that a filter would pass over, and writes the others', async () => {
      const { add, tamper, audit } = await emptyLog(engine);
      await add(days(4));
      await tamper("update audit_log set organisation = '999999999' where seq = 2");
      await tamper("update audit_log set details = 'not JSON' where seq = 3");
      const result = await audit('export', '--organisation', callers.clinic.organisation);
      expect(result).toMatchObject(failed('Records 2 to 3 have been changed or forged'));
      expect(numbersIn(result)).toEqual([1, 4]);
      const all = await audit('export', '--include-unverified');
      expect([all.code, eventsIn(all).map((event) => detailsOf(event).integrity)]).toEqual([
        1,
        [undefined, 'unverified', 'unverified', undefined],
      ]);
      expect(eventsIn(all)[2].outcomeDesc).toBe('audit-record-damaged');
    });
  });

  describe('the service key', () => {
    it('can be rotated, and doctor and verify miss the old one', async () => {
      const { env, add } = await emptyLog(engine);
      await add(days(3));
      const key = newKey();
      const { sandbox, lookUp } = await serviceOn({ ...env, SERVICE_KEY: `${key},${env.SERVICE_KEY}` });
      await lookUp('child');
      expect((await runCli(['audit', 'verify'], sandbox.env)).stdout).toContain('holds: 4 records');
      expect((await runCli(['doctor'], sandbox.env)).stdout).toMatch(/^ok +Audit log: .*was verified at/m);
      const without = { ...sandbox.env, SERVICE_KEY: key };
      expect(await runCli(['audit', 'verify'], without)).toMatchObject(failed('not in SERVICE_KEY'));
      expect(await runCli(['doctor'], without)).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/^warning +Audit log: .*wrote 3 of the records from 1 to 3/m),
      });
    });

    it('is refused by everything that writes if the log does not know it, until the operator accepts it', async () => {
      const { env, add, numbers } = await emptyLog(engine);
      await add(days(2));
      const stray = { ...(await serviceOn(env)).sandbox.env, SERVICE_KEY: newKey(), PORT: '0' };
      const sfm = `sfm change-supplier --sfm-id ${crypto.randomUUID()} --operator Test --supplier none`;
      for (const command of ['serve', 'audit prune --before 2025 --yes', sfm])
        expect(await runCli(command.split(' '), stray)).toMatchObject(failed('not written with any key'));
      expect(await runCli(['doctor'], stray)).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/^FAILED +Audit log: /m),
      });
      expect(await runCli(['audit', 'accept-key'], stray)).toMatchObject(failed('Nothing was changed'));
      expect(await numbers()).toEqual([1, 2]);

      expect((await runCli(['audit', 'accept-key', '--yes'], stray)).code).toBe(0);
      const { lookUp } = await serviceOn({ ...env, SERVICE_KEY: stray.SERVICE_KEY });
      expect((await lookUp('child')).status).toBe(200);
      const exported = await runCli(['audit', 'export', '--after', '2'], stray);
      expect([exported.code, ...eventsIn(exported).map(({ outcomeDesc }) => outcomeDesc)]).toEqual([
        0,
        'audit-key-accepted',
        'disclosed',
      ]);
    });

    it('of the testing kit opens what earlier sandboxes wrote under random ones, and never a real log', async () => {
      const { env, add, numbers } = await emptyLog(engine);
      const { DATABASE_URL } = env;
      await add(days(1), { details: { issuer: 'http://127.0.0.1:4000' } });
      const { sandbox, lookUp } = await serviceOn({ DATABASE_URL });
      expect((await lookUp('child')).status).toBe(200);
      await sandbox.restart();
      expect(await numbers()).toEqual([1, 2, 3]);
      await expect(serviceOn({ DATABASE_URL, SERVICE_KEY: newKey() })).rejects.toThrow('any key');

      const real = await emptyLog(engine);
      await real.add(days(1), { details: { issuer: 'https://helseid.example' } });
      await expect(serviceOn({ DATABASE_URL: real.env.DATABASE_URL })).rejects.toThrow('any key');
      expect(await real.numbers()).toEqual([1]);
    });

    it('is still taken after an earlier release has written with a stray one', async () => {
      const { env, add } = await emptyLog(engine);
      await add(days(1));
      await add(days(2), { key: newKey() });
      expect((await (await serviceOn(env)).lookUp('child')).status).toBe(200);
    });

    it('is decided by the first to write, when replicas start on an empty log with different ones', async () => {
      const { env, store } = await emptyLog(engine);
      const [first, second] = [await serviceOn(env), await serviceOn({ ...env, SERVICE_KEY: newKey() })];
      expect((await first.lookUp('child')).status).toBe(200);
      expect((await second.lookUp('child')).refusal).toBe('503 transient audit-unavailable');
      expect(await store.db.selectFrom('audit_log').select('key_id').execute()).toEqual([
        { key_id: keysOf(env.SERVICE_KEY)[0].id },
      ]);
    });
  });
});

it('lets serve start again on its database with the settings of new mocks', async () => {
  const mocks = [await startMocks(), await startMocks()];
  await Promise.all(mocks.map(({ stop }) => stop()));
  expect(mocks[0].env.SERVICE_KEY).toBe(mocks[1].env.SERVICE_KEY);
});

it('does not call a database that is not there intact', async () => {
  const result = await runCli(['audit', 'verify'], {
    DATABASE_URL: await freshDatabase('sqlite'),
    SERVICE_KEY: newKey(),
  });
  expect(result).toMatchObject(failed('does not exist'));
});

it.each([
  ['export --from 14.03.2026', 'Give a real date'],
  ['export --organisation 311000013', 'check digit'],
  ['export --from 2026-03-14 --before 2026-03-14', 'must be earlier'],
  ['export --redacted', 'needs --organisation'],
  ['prune --before 2999 --yes', 'in the future'],
])('names the fault in: audit %s', async (words, fault) => {
  expect(await runCli(['audit', ...words.split(' ')])).toMatchObject(failed(fault));
});
