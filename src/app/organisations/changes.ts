/**
 * Records changes to the organisations file in the audit log. The database remembers what was last recorded, so a change
 * is recorded once however many replicas read it, and also when it was made while the service was stopped.
 */
import { randomUUID } from 'node:crypto';
import type { Organisation } from '../../access/organisations.js';
import { factsOfOperator } from '../../access/request-context.js';
import type { AuditEntry } from '../../audit/record.js';
import { recordChanges, type RecordedChange, type WayOut } from '../../lookup/release.js';
import type { Store } from '../../platform/database/store.js';
import type { Db } from '../../platform/database/tables.js';

/** `terms` is as the audit record words them, and `officers` are numbers with spaces between them. */
interface Row {
  organisation: string;
  terms: string;
  officers: string;
}

declare module '../../platform/database/tables.js' {
  interface Tables {
    /** What the audit log last said of each organisation in the file. No right is ever read from here. */
    recorded_organisations: Row;
  }
}

interface Difference {
  readonly organisation: string;
  readonly before?: Row;
  readonly after?: Row;
}

const TABLE = 'recorded_organisations';

function rowOf({ number, rights, ratePerMinute, onBehalf, officers }: Organisation): Row {
  const terms = `rights=${rights.join()} ratePerMinute=${ratePerMinute ?? 'default'} onBehalf=${onBehalf}`;
  return { organisation: number, terms, officers: officers.join(' ') };
}

async function differences(db: Db, entries: readonly Organisation[]): Promise<Difference[]> {
  const byNumber = (rows: Row[]): Map<string, Row> => new Map(rows.map((row) => [row.organisation, row]));
  const recorded = byNumber(await db.selectFrom(TABLE).selectAll().execute());
  const wanted = byNumber(entries.map(rowOf));
  return [...new Set([...recorded.keys(), ...wanted.keys()])]
    .map((organisation) => ({
      organisation,
      before: recorded.get(organisation),
      after: wanted.get(organisation),
    }))
    .filter(({ before, after }) => before?.terms !== after?.terms || before?.officers !== after?.officers);
}

function officersOnlyIn(row: Row | undefined, other: Row | undefined): string[] {
  return (
    row?.officers.split(' ').filter((number) => number !== '' && !other?.officers.includes(number)) ?? []
  );
}

function entriesOf({ before, after }: Difference, hasFile: boolean): AuditEntry[] {
  const entry = (reason: string, subject?: string): AuditEntry => ({ outcome: '0', reason, subject });
  const gone = hasFile ? 'organisation-removed' : 'organisations-file-dropped';
  const reason = after === undefined ? gone : before ? 'organisation-changed' : 'organisation-added';
  return [
    ...(before?.terms === after?.terms ? [] : [entry(reason)]),
    ...officersOnlyIn(after, before).map((number) => entry('officer-added', number)),
    ...officersOnlyIn(before, after).map((number) => entry('officer-removed', number)),
  ];
}

/**
 * Each change goes in the log of the organisation that it concerns, and all go in one transaction. `entries` is absent
 * when the service runs without a file. Gives the number of organisations that had changed.
 */
export async function recordOrganisations(
  parts: WayOut & { readonly store: Store },
  entries: readonly Organisation[] | undefined,
): Promise<number> {
  if ((await differences(parts.db, entries ?? [])).length === 0) return 0;
  const changes = await recordChanges(parts, async (trx) => {
    await parts.store.lock(trx, TABLE);
    const changes: RecordedChange[] = [];
    for (const difference of await differences(trx, entries ?? [])) {
      const { organisation, before, after } = difference;
      if (before) await trx.deleteFrom(TABLE).where('organisation', '=', organisation).execute();
      if (after) await trx.insertInto(TABLE).values(after).execute();
      const facts = factsOfOperator(
        { kind: 'operator', clientId: 'operator', name: 'ORGANISATIONS_FILE', organisation },
        {
          requestId: randomUUID(),
          interaction: 'operation',
          resourceType: 'Organization',
          route: `organisations ${after?.terms ?? 'unlisted'}`,
        },
      );
      changes.push({ facts, entries: entriesOf(difference, entries !== undefined) });
    }
    return changes;
  });
  return changes.length;
}
