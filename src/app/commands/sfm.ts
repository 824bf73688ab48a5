import { Command } from 'commander';
import { requireKnownKey } from '../../audit/known-keys.js';
import { readNumber } from '../../person/identity-number.js';
import { LIMITS } from '../../platform/limits.js';
import { isUuid } from '../../fhir/validation/primitives.js';
import type { OperatorParts, Order } from '../../api/sfm/operator.js';
import type { InstanceOverview, OverviewFilter } from '../../api/sfm/overview.js';
import type { NameParts } from '../../api/sfm/superusers.js';
import { openGateway } from '../gateways.js';
import { checked, plainText } from './arguments.js';
import { withStore } from './with-store.js';

/** Loaded here and not on import, so that the other commands start without it. */
async function withOperator<T>(
  work: (operator: typeof import('../../api/sfm/operator.js'), parts: OperatorParts) => Promise<T>,
): Promise<T> {
  const operator = await import('../../api/sfm/operator.js');
  const { readSettings } = await import('../settings/settings.js');
  const { createMonitor } = await import('../monitor.js');
  const { wireCore } = await import('../wiring.js');
  const settings = readSettings(process.env);
  return withStore(async (store, keys) => {
    await requireKnownKey(store.searches, keys);
    const gateway = await openGateway(settings.registry);
    const core = wireCore(settings, store, gateway, createMonitor('silent'));
    return work(operator, core).finally(() => gateway.close?.());
  });
}

async function restore(flags: Order & NameParts & { number: string }): Promise<void> {
  const id = await withOperator(({ restoreSuperuser }, parts) =>
    restoreSuperuser(parts, {
      ...flags,
      number: readNumber({ value: flags.number }, parts.numbers, '--number'),
    }),
  );
  console.log(`Person/${id} is an active superuser.`);
}

async function change({ supplier, ...order }: Order & { supplier: string }): Promise<void> {
  await withOperator(({ changeSupplier }, parts) =>
    changeSupplier(parts, order, supplier === 'none' ? undefined : supplier),
  );
  console.log(`The instance's supplier is now ${supplier}.`);
}

async function retireInstance(order: Order): Promise<void> {
  const herIds = await withOperator(({ retire }, parts) => retire(parts, order));
  console.log(`The instance is retired. HER-ids that are free again: ${herIds.join(', ') || 'none'}.`);
}

async function reopenInstance(order: Order): Promise<void> {
  await withOperator(({ reopen }, parts) => reopen(parts, order));
  console.log('The instance is open again.');
}

/** The name is a customer's own text, so it comes last, and without characters that a terminal would obey. */
const COLUMNS: Readonly<Record<string, (instance: InstanceOverview) => string>> = {
  'SFM-id': ({ sfmIds }) => sfmIds.join(),
  Organisation: ({ organisation }) => organisation,
  Supplier: ({ supplier }) => supplier ?? 'none',
  'HER-id': ({ herIds }) => herIds.join() || '-',
  Superusers: ({ activeSuperusers }) => String(activeSuperusers),
  Patients: ({ patients }) => String(patients),
  Created: ({ created }) => created.slice(0, 10),
  Retired: ({ retired }) => retired?.slice(0, 10) ?? '-',
  Name: ({ name }) => (name ?? '-').slice(0, LIMITS.nameLength).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' '),
};

function tableOf(instances: readonly InstanceOverview[]): string {
  const rows = [
    Object.keys(COLUMNS),
    ...instances.map((each) => Object.values(COLUMNS).map((cell) => cell(each))),
  ];
  const widths = Object.keys(COLUMNS).map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );
  return rows
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

async function list({ json, ...filter }: OverviewFilter & { json?: boolean }): Promise<void> {
  const { listInstances } = await import('../../api/sfm/overview.js');
  const instances = await withStore(({ searches }) => listInstances(searches, filter));
  if (json) console.log(JSON.stringify(instances, null, 2));
  else console.log(instances.length > 0 ? tableOf(instances) : 'No SFM instance was found.');
}

export function sfmCommand(): Command {
  const sfm = new Command('sfm').description(
    'List the SFM instances, or step into one as the operator. Needs the settings of serve.',
  );
  const audited = (name: string, description: string): Command =>
    sfm
      .command(name)
      .description(description)
      .requiredOption('--sfm-id <uuid>', "one of the instance's SFM-ids", checked(isUuid, 'Give a UUID.'))
      .requiredOption('--operator <name>', 'who you are, for the audit log', plainText)
      .option('--reference <case>', 'the case or ticket, for the audit log', plainText);

  sfm
    .command('list')
    .description('Show the instances, with their SFM-ids.')
    .option(
      '--organisation <orgnr>',
      'only those with this organisation number',
      checked((text) => /^\d{9}$/.test(text), 'Give nine digits.'),
    )
    .option(
      '--her-id <id>',
      'only the one that holds this HER-id',
      checked((text) => /^\d+$/.test(text), 'Give digits.'),
    )
    .option('--json', 'print JSON in place of a table')
    .action(list);
  audited('retire', 'Close an instance, and free its HER-ids. Nothing is deleted.').action(retireInstance);
  audited('reopen', 'Undo retire.').action(reopenInstance);
  audited('restore-superuser', 'Make someone an active superuser of a locked-out instance.')
    .requiredOption('--number <number>', 'their fødselsnummer or D-nummer')
    .option('--given-name <name>', 'for someone who is new to the instance', plainText)
    .option('--family-name <name>', 'for someone who is new to the instance', plainText)
    .action(restore);
  audited('change-supplier', 'Move an instance to another record-system vendor.')
    .requiredOption(
      '--supplier <orgnr>',
      'the new orgnr_supplier, or none',
      checked((text) => /^(\d{9}|none)$/.test(text), 'Give nine digits, or none.'),
    )
    .action(change);
  return sfm;
}
