import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast, startSandbox } from '../../mocks/testing/index.js';
import { r4Faults } from '../support/conformance.js';
import { engines, freshDatabase, openDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { runCli } from '../support/processes.js';

const newKey = () => randomBytes(32).toString('base64');

describe.each(engines)('on %s', (engine) => {
  async function lookUp(env, ...names) {
    const sandbox = await startSandbox({ env });
    await client(sandbox.as('clinician')).persons({
      identifier: names.map((name) => cast[name].number).join(),
    });
    await sandbox.stop();
  }

  /** A log of three records, and the means of an administrator who has removed its protection. */
  async function start() {
    const env = { DATABASE_URL: await freshDatabase(engine), SERVICE_KEY: newKey() };
    await lookUp(env, 'ordinary', 'clientAddress', 'fortrolig');
    const { db, close } = await openDatabase(env.DATABASE_URL);
    onTestFinished(close);
    const drops =
      engine === 'sqlite'
        ? ['audit_log_no_update', 'audit_log_no_delete']
        : ['audit_log_no_change on audit_log'];
    for (const trigger of drops) await sql.raw(`drop trigger ${trigger}`).execute(db);
    return {
      env,
      tamper: (statement) => sql.raw(statement).execute(db),
      verify: (...flags) => runCli(['audit', 'verify', ...flags], env),
    };
  }

  it.each([
    ["update audit_log set subject = '0' where seq = 2", 'Record 2 has been changed'],
    ['update audit_log set mark = null where seq = 3', 'Record 3 has been changed'],
    [
      "update audit_log set details = replace(details, 'Lise', 'Anne') where seq = 1",
      'Record 1 has been changed',
    ],
    ['delete from audit_log where seq = 2', 'Record 2 is missing'],
    ['delete from audit_log where seq = 1', 'Record 1 is missing'],
  ])('detects: %s', async (statement, fault) => {
    const { tamper, verify } = await start();
    await tamper(statement);
    expect(await verify()).toMatchObject({ code: 1, stderr: expect.stringContaining(fault) });
  });

  it('detects a cut-off end by an earlier head, also when the log has grown again', async () => {
    const { env, tamper, verify } = await start();
    const head = /Head: (3:\w+)/.exec((await verify()).stdout)[1];
    expect((await verify('--head', head)).code).toBe(0);
    await tamper('delete from audit_log where seq = 3');
    expect(await verify('--head', head)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cut off'),
    });
    await lookUp(env, 'child', 'mother');
    expect(await verify('--head', head)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cut and continued'),
    });
  });

  it('verifies across a change of key, and only with the old key listed', async () => {
    const { env } = await start();
    const key = newKey();
    const rotated = { ...env, SERVICE_KEY: `${key},${env.SERVICE_KEY}` };
    await lookUp(rotated, 'child');
    expect(await runCli(['audit', 'verify'], rotated)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('4 records'),
    });
    expect(await runCli(['audit', 'verify'], { ...env, SERVICE_KEY: key })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not in SERVICE_KEY'),
    });
  });

  it('exports valid AuditEvents, with what was withheld', async () => {
    const { env } = await start();
    const events = (await runCli(['audit', 'export', '--after', '1'], env)).stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(events.map(({ entity }) => entity[1].what.identifier.value)).toEqual([
      cast.clientAddress.number,
      cast.fortrolig.number,
    ]);
    expect(events[0].entity[1].detail).toContainEqual({ type: 'withheld', valueString: 'adresse' });
    expect(events.flatMap(r4Faults)).toEqual([]);
  });
});

it('does not call a database that is not there intact', async () => {
  const result = await runCli(['audit', 'verify'], {
    DATABASE_URL: await freshDatabase('sqlite'),
    SERVICE_KEY: newKey(),
  });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('does not exist') });
});
