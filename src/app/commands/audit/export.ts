import { Command, InvalidArgumentError } from 'commander';
import { toAuditEvent } from '../../../api/audit-event/mapping.js';
import { Breaks } from '../../../audit/breaks.js';
import { readHead } from '../../../audit/chain.js';
import { checkedRows, type CheckedRow } from '../../../audit/checked-rows.js';
import { fromRow, type AuditRecord } from '../../../audit/record.js';
import { lastCheckpoint } from '../../../audit/signed-heads.js';
import { isOrganisationNumber } from '../../../person/organisation-number.js';
import type { Store } from '../../../platform/database/store.js';
import type { Instant } from '../../../platform/database/tables.js';
import { errorCode } from '../../../platform/problem.js';
import type { KeyRing } from '../../../platform/service-keys.js';
import { baseUrl } from '../../settings/fields.js';
import { startOfTime } from '../arguments.js';
import { writeWhole } from '../output.js';
import { withProgress, type ReportProgress } from '../progress.js';
import { withStore } from '../with-store.js';
import { counted, listed, waitForDisk } from './shared.js';

interface Flags {
  readonly after?: number;
  readonly organisation?: string;
  readonly from?: Instant;
  readonly before?: Instant;
  readonly redacted?: boolean;
  readonly includeUnverified?: boolean;
}

interface Exported {
  readonly events: number;
  readonly faults: readonly string[];
  /** What to tell the operator besides. */
  readonly notes: readonly string[];
}

function parseRecordNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give the number of a record.');
  return Number(text);
}

function parseOrganisation(text: string): string {
  const number = text.replace(/\s/g, '');
  if (isOrganisationNumber(number)) return number;
  throw new InvalidArgumentError('Give an organisation number: nine digits, with a right check digit.');
}

function isWanted(record: AuditRecord, { organisation, from, before, redacted }: Flags): boolean {
  return (
    (organisation === undefined || record.organisation === organisation) &&
    (from === undefined || record.recorded >= from) &&
    (before === undefined || record.recorded < before) &&
    !(redacted && record.operatorOnly)
  );
}

/** What the events call the service. An export does not need `PUBLIC_URL`, so a bad one does not stop it. */
function serviceName(): string {
  const { PUBLIC_URL = '' } = process.env;
  return URL.canParse(PUBLIC_URL) ? baseUrl(PUBLIC_URL) : PUBLIC_URL.trim() || 'freg-fhir';
}

function lineOf({ row, fault }: CheckedRow, flags: Flags, service: string): string | undefined {
  if (fault && !flags.includeUnverified) return undefined;
  try {
    const record = fromRow(row);
    if (!isWanted(record, flags)) return undefined;
    const rendering = { forOperator: !flags.redacted, seq: row.seq, isUnverified: fault !== undefined };
    return `${JSON.stringify(toAuditEvent(record, service, rendering))}\n`;
  } catch (error) {
    // A forged record can hold anything, and is reported in any case.
    if (fault) return undefined;
    throw error;
  }
}

/** The filters are not left to the database, or a record whose organisation or time was changed would go unnoticed. */
async function writeEvents(
  store: Store,
  keys: KeyRing,
  flags: Flags,
  report: ReportProgress,
): Promise<Exported> {
  const { after } = flags;
  const pruned = (await lastCheckpoint(store, keys))?.seq ?? 0;
  const head = await readHead(store.db);
  if (after !== undefined && after > head.seq) {
    throw new Error(
      `The log ends at record ${head.seq}, before --after ${after}. Check DATABASE_URL, and whether the log has been restored or cut off.`,
    );
  }
  await waitForDisk(store, head);

  const service = serviceName();
  const breaks = new Breaks();
  const total = head.seq - Math.max(after ?? 0, pruned);
  let read = 0;
  let events = 0;
  async function* text(): AsyncGenerator<string> {
    for await (const page of checkedRows(store, keys, { after, end: head.seq })) {
      for (const { fault } of page) if (fault) breaks.add(fault);
      const lines = page.flatMap((checked) => lineOf(checked, flags, service) ?? []);
      read += page.length;
      events += lines.length;
      if (!process.stdout.isTTY) report('Reading records', read, total);
      yield lines.join('');
    }
  }
  await writeWhole(text());

  const prunedNow = (await lastCheckpoint(store, keys))?.seq ?? 0;
  const notes = [
    prunedNow > (after ?? 0) && `Records up to ${prunedNow} have been pruned.`,
    flags.organisation !== undefined &&
      !flags.redacted &&
      'The events tell what was withheld from the organisation. For a file to hand over, add --redacted.',
    `The log was read up to record ${head.seq}. To go on from there: --after ${head.seq}`,
  ];
  return { events, faults: breaks.lines, notes: notes.filter((note) => note !== false) };
}

async function exportEvents(flags: Flags): Promise<void> {
  const { from, before, redacted, organisation, includeUnverified } = flags;
  if (from !== undefined && before !== undefined && from >= before)
    throw new Error('--from must be earlier than --before, which is not itself included.');
  if (redacted && organisation === undefined) throw new Error('--redacted needs --organisation.');
  const exported = await withStore((store, keys) =>
    withProgress((report) => writeEvents(store, keys, flags, report)),
  ).catch((error: unknown) => {
    // The reader, such as `head`, has had enough.
    if (errorCode(error) !== 'EPIPE') throw error;
  });
  if (!exported) return;
  console.error([`Exported ${counted(exported.events, 'event')}.`, ...exported.notes].join('\n'));
  if (exported.faults.length === 0) return;
  const fate = includeUnverified
    ? 'are marked as unverified'
    : 'are left out, unless you add --include-unverified';
  throw new Error(`The audit log is broken. Records that do not verify ${fate}.${listed(exported.faults)}`);
}

export function exportCommand(): Command {
  return new Command('export')
    .description(
      'Write AuditEvents as NDJSON to standard output, oldest first. Exits with 1 at a broken chain.',
    )
    .option('--after <record>', 'start after this record number', parseRecordNumber)
    .option('--organisation <orgnr>', "only this organisation's events", parseOrganisation)
    .option('--from <time>', 'only events from the start of this date or time', startOfTime)
    .option('--before <time>', 'only events before the start of this date or time', startOfTime)
    .option('--redacted', 'only what that organisation may read itself')
    .option('--include-unverified', 'also write records that do not verify, and mark them')
    .action(exportEvents);
}
