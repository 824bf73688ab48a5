import type { Sandbox } from '../../mocks/testing/index.js';
import { fromRow } from '../../src/audit/record.js';
import { openDatabase } from './databases.js';

/** The audit records of the request that got this answer, or all of them. */
export async function recordsOf(sandbox: Pick<Sandbox, 'env'>, answer?: { headers: Headers }) {
  const store = await openDatabase(sandbox.env.DATABASE_URL);
  const pattern = `%${answer?.headers.get('x-request-id') ?? ''}%`;
  const query = store.db.selectFrom('audit_log').selectAll().where('details', 'like', pattern).orderBy('seq');
  return (await query.execute().finally(() => store.close())).map(fromRow);
}

/** The search terms that an AuditEvent quotes. */
export const queryOf = ({ entity }) => Buffer.from(entity[0].query, 'base64').toString().split('\n')[1];

/** The details of an AuditEvent's entities, by type. */
export const detailsOf = ({ entity }) =>
  Object.fromEntries(
    entity.flatMap(({ detail = [] }) => detail.map(({ type, valueString }) => [type, valueString])),
  );
