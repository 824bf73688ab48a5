/** Stored data opens whole in every later release. */
import Database from 'better-sqlite3';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast, startSandbox } from '../../mocks/testing/index.js';
import { toRow } from '../../src/audit/record.js';
import { createIdStore } from '../../src/lookup/id-store.js';
import { queryOf } from '../support/audit.js';
import { engines, openDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { runCli } from '../support/processes.js';
import { pinned, RELEASES, restored } from './pinned.js';

const LASTING = [
  ...['audit_log', 'person_ids', 'relation_ids'],
  ...['sfm_instances', 'sfm_holdings', 'sfm_resources', 'sfm_versions', 'sfm_terms'],
];

/** Read with the bare drivers, so that none of today's code has a say. */
async function rowsOf(url: string, table: string) {
  if (url.startsWith('sqlite:')) {
    const database = new Database(url.slice('sqlite:'.length));
    const rows = database.prepare(`select * from ${table}`).all();
    database.close();
    return rows;
  }
  const connection = new pg.Client(url);
  await connection.connect();
  return (await connection.query(`select * from ${table}`).finally(() => connection.end())).rows;
}

describe.each(RELEASES.flatMap((release) => engines.map((engine) => [release, engine] as const)))(
  'a database of %s on %s',
  (release, engine) => {
    const answers = pinned(release, 'answers')[engine];

    async function start(env) {
      const sandbox = await startSandbox({ env });
      onTestFinished(() => sandbox.stop());
      return (caller) => client(sandbox.as(caller));
    }

    it('keeps every row', async () => {
      const env = await restored(release, engine);
      const tables = () => Promise.all(LASTING.map((table) => rowsOf(env.DATABASE_URL, table)));
      const before = await tables();
      await start(env);
      for (const [at, rows] of (await tables()).entries()) {
        expect(before[at].length, LASTING[at]).toBeGreaterThan(0);
        expect(rows).toEqual(expect.arrayContaining(before[at].map((row) => expect.objectContaining(row))));
      }
    });

    it('answers with the same ids and SFM history', async () => {
      const as = await start(await restored(release, engine));
      for (const kind of ['persons', 'relatives', 'histories']) expect(answers[kind], kind).not.toEqual({});
      for (const [id, number] of Object.entries<string>(answers.persons)) {
        expect((await as('clinic').get(`/fhir/Person/${id}`)).body.identifier[0].value).toBe(number);
        expect((await as('clinic').person(number)).id).toBe(id);
      }
      const relatives = (await as('clinician-legal').relatives(cast.child.number)).matches;
      expect(relatives.map(({ id }) => id)).toEqual(expect.arrayContaining(Object.keys(answers.relatives)));
      for (const [id, number] of Object.entries(answers.relatives)) {
        const { body } = await as('clinician-legal').get(`/fhir/RelatedPerson/${id}`);
        expect(body.identifier[0].value).toBe(number);
      }
      for (const [path, versions] of Object.entries(answers.histories)) {
        const { body } = await as('administrator').get(path);
        expect(body.entry.map(({ resource }) => resource)).toEqual(versions);
      }
    });

    it('retires an id that was given out for two people, once they are two', async () => {
      const { id, duplicate, survivor } = answers.sharedId;
      const sandbox = await startSandbox({ env: await restored(release, engine) });
      onTestFinished(() => sandbox.stop());
      const clinic = client(sandbox.as('clinic'));
      expect((await clinic.get(`/fhir/Person/${id}`)).refusal).toBe('410 not-found id-retired');
      const renewed = [(await clinic.person(duplicate)).id, (await clinic.person(survivor)).id];
      expect(new Set([id, ...renewed]).size).toBe(3);
    });

    // Later formats hold these numbers already, and do not take them from the log.
    it.runIf(release === 'format-1')(
      'carries over from the whole of a long log, and only the numbers that an id stood for',
      async () => {
        const env = await restored(release, engine);
        const [[id, number], [, other]] = Object.entries<string>(answers.persons);
        const [[relation, party]] = Object.entries<string>(answers.relatives);
        const reference = `Person/${id}`;
        const entries = [
          [10_000, { reason: 'disclosed', reference, subject: 'end of a slice' }],
          [10_001, { reason: 'disclosed', reference, subject: 'start of a slice' }],
          [10_002, { reason: 'named-as-estate-contact', reference, subject: 'a contact' }],
          // As when the id was answered with a link to someone who had an id already.
          [10_003, { reason: 'disclosed', reference, subject: other }],
          [
            2_000_001,
            { reason: 'named-as-relative', reference: `RelatedPerson/${relation}`, subject: 'last' },
          ],
        ] as const;
        const old = await openDatabase(env.DATABASE_URL, { migrate: false });
        for (const [seq, entry] of entries) {
          const request = { clientId: 'a', clientName: '\0\ud800' } as never;
          const row = toRow(String(seq), '2999-01-01T00:00:00.000Z', request, { outcome: '0', ...entry });
          await old.db
            .insertInto('audit_log')
            .values({ ...row, seq, key_id: '', hash: '' })
            .execute();
        }
        await old.close();

        const store = await openDatabase(env.DATABASE_URL);
        onTestFinished(() => store.close());
        const ids = createIdStore(store.db);
        expect((await ids.personsById([id])).get(id).numbers).toEqual([
          number,
          'end of a slice',
          'start of a slice',
        ]);
        expect((await ids.relationsBy('id', [relation])).get(relation).party.sort()).toEqual([party, 'last']);
      },
    );

    it('quotes a query only under the person whose number was sent', async () => {
      const as = await start(await restored(release, engine));
      const quoted = async ({ number }) =>
        (await as('privacy-officer').search('AuditEvent', { 'entity:identifier': number })).matches.map(
          queryOf,
        );
      expect(await quoted(cast.deadWithPrivateContact)).toContain(
        `identifier=${cast.deadWithPrivateContact.number}`,
      );
      expect(new Set(await quoted(cast.ordinary))).toEqual(new Set(['identifier=']));
    });

    it('has a chain that verifies as it stands, and after more records', async () => {
      const env = await restored(release, engine);
      const stored = Number.parseInt(answers.head);
      const verify = () => runCli(['audit', 'verify', '--head', answers.head], env);
      expect(await verify()).toMatchObject({ code: 0, stdout: expect.stringContaining(answers.head) });
      expect((await runCli(['audit', 'export'], env)).stdout.trim().split('\n')).toHaveLength(stored);

      const as = await start(env);
      await as('clinic').person(cast.ward.number);
      expect(await verify()).toMatchObject({
        code: 0,
        stdout: expect.stringContaining(`${stored + 1} records`),
      });
      const exported = (await runCli(['audit', 'export'], env)).stdout.trim().split('\n');
      expect(exported.map((line) => JSON.parse(line).resourceType)).toEqual(
        Array(stored + 1).fill('AuditEvent'),
      );
      expect(exported.join()).not.toContain('audit-record-damaged');
    });
  },
);
