/** Behind a real PgBouncer, which also stands in for a server that asks for a password or for TLS. */
import { sql } from 'kysely';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { restored } from '../releases/pinned.js';
import { freshDatabase, openDatabase } from '../support/databases.js';
import { runCli } from '../support/processes.js';
import { hasPgBouncer, PASSWORD, startPgBouncer } from './pgbouncer.js';
import { preload, query, useService } from './support.js';

const { envFor, start } = await useService();

describe.runIf(hasPgBouncer)('behind PgBouncer', () => {
  it.each([
    ['transaction', 2],
    ['session', 30],
  ])('two replicas migrate, serve and share one chain in %s mode', async (mode, size) => {
    const { url, stop } = await startPgBouncer(await freshDatabase('postgres'), { mode, size });
    const replicas = await Promise.all([start(url), start(url)]);
    const found = await Promise.all(Array.from({ length: 16 }, (_, turn) => replicas[turn % 2].lookUp()));
    expect(new Set(found.map(({ id }) => id)).size).toBe(1);
    const log = await replicas[0]
      .as('privacy-officer')
      .search('AuditEvent', { 'entity:identifier': cast.ordinary.number });
    expect(log.matches).toHaveLength(16);
    expect((await runCli(['audit', 'verify'], envFor(url))).code).toBe(0);

    await stop();
    expect((await replicas[0].as('clinic').persons({ identifier: cast.ordinary.number })).status).toBe(503);
  });

  it('takes a copy', async () => {
    const env = await restored('format-1', 'sqlite');
    const { url } = await startPgBouncer(await freshDatabase('postgres'), { size: 1 });
    await runCli(['db', 'migrate'], env);
    expect(await runCli(['db', 'copy', '--to', url], env)).toMatchObject({ code: 0 });
    expect(await runCli(['audit', 'verify'], { ...env, DATABASE_URL: url })).toEqual(
      await runCli(['audit', 'verify'], env),
    );
  });

  it("has our time-outs, isolation level and synced commits in force for every statement, and leaves none to the pool's other users", async () => {
    const direct = await freshDatabase('postgres');
    for (const setting of ['synchronous_commit = off', 'default_transaction_isolation = serializable'])
      await query(direct, `alter database ${new URL(direct).pathname.slice(1)} set ${setting}`);
    const { url } = await startPgBouncer(direct, { size: 1 });
    const { db, close } = await openDatabase(url);
    onTestFinished(close);
    const text = `select current_setting('statement_timeout') as statement, current_setting('synchronous_commit') as sync,
      current_setting('idle_in_transaction_session_timeout') as idle, current_setting('transaction_isolation') as level`;
    const read = async (through) => (await sql.raw(text).execute(through)).rows;
    const ours = [{ statement: '10s', sync: 'on', idle: '10s', level: 'read committed' }];
    expect(await read(db)).toEqual(ours);
    expect(await db.transaction().execute(read)).toEqual(ours);
    await expect(sql`select 1 / 0`.execute(db)).rejects.toMatchObject({ reason: 'store-unavailable' });
    expect(await query(url, text)).toEqual([
      { statement: '0', sync: 'off', idle: '0', level: 'serializable' },
    ]);
    expect(await read(db)).toEqual(ours);
  });

  /** A name that is not loopback's, and leads there all the same. */
  const HOST = 'db.example.test';
  const NODE_OPTIONS = preload(`import dns from "node:dns";
    const { lookup } = dns;
    dns.lookup = (host, ...rest) => lookup(host === "${HOST}" ? "127.0.0.1" : host, ...rest);`);
  const remote = (url: string) => url.replace('127.0.0.1', HOST);

  async function expectDoctor(url: string, pattern: RegExp, env = {}) {
    const { stdout, stderr } = await runCli(['doctor'], envFor(url, { NODE_OPTIONS, ...env }));
    const lines = stdout.split('\n').filter((line) => /^\w+ +Database/.test(line));
    expect(lines.join('\n')).toMatch(pattern);
    expect(stdout + stderr).not.toContain(PASSWORD);
  }

  it('doctor says in words why it cannot connect', async () => {
    const direct = await freshDatabase('postgres');
    const { url, stop } = await startPgBouncer(direct);
    const byStatement = await startPgBouncer(direct, { mode: 'statement' });
    await expectDoctor(url.replace(PASSWORD, 'wrong'), /^FAILED.*the password is wrong/);
    await expectDoctor(url.replace(`:${PASSWORD}`, ''), /^FAILED.*asks for a password/);
    await expectDoctor(url.replace(PASSWORD, `a#${PASSWORD}`), /^FAILED.*write # as %23/);
    await expectDoctor(`${url}?sslmode=verify-full`, /^FAILED.*does not offer it/);
    await expectDoctor(`${url}?statement_timeout=1000`, /^FAILED.*refuses a parameter/);
    await expectDoctor(byStatement.url, /^FAILED.*set its pool_mode to transaction/);
    await expectDoctor(`${direct}_misspelt`, /^FAILED.*3D000 \(the server has no database of that name/);
    await stop();
    await expectDoctor(url, /^FAILED.*nothing listens/);
  });

  it('doctor warns of a database on another host, unless its certificate is checked', async () => {
    const direct = await freshDatabase('postgres');
    const plain = await startPgBouncer(direct);
    await expectDoctor(plain.url, /^ok .*$/);
    await expectDoctor(remote(plain.url), /^ok .*\nwarning.*go to db.example.test unencrypted$/);

    const { url, certificate } = await startPgBouncer(direct, { tlsFor: HOST });
    const verified = `sslmode=verify-full&sslrootcert=${certificate}`;
    await expectDoctor(`${remote(url)}?${verified}`, /^ok .*$/);
    await expectDoctor(remote(url), /^ok .*\nwarning.*is not checked/, { PGSSLMODE: 'no-verify' });
    await expectDoctor(remote(url), /^FAILED.*add sslmode=verify-full/);
    await expectDoctor(`${remote(url)}?sslmode=require`, /^FAILED.*certificate is not trusted/);
    await expectDoctor(`${url}?${verified}`, /^FAILED.*for another host name/);
  });
});
