import { Command } from 'commander';
import { requireKnownKey } from '../../audit/known-keys.js';
import { readNumber } from '../../person/identity-number.js';
import { isUuid } from '../../fhir/validation/primitives.js';
import type { OperatorParts, Order } from '../../api/sfm/operator.js';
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

export function sfmCommand(): Command {
  const sfm = new Command('sfm').description(
    'Step into an SFM instance as its operator. Needs the settings of serve.',
  );
  const audited = (name: string, description: string): Command =>
    sfm
      .command(name)
      .description(description)
      .requiredOption('--sfm-id <uuid>', "one of the instance's SFM-ids", checked(isUuid, 'Give a UUID.'))
      .requiredOption('--operator <name>', 'who you are, for the audit log', plainText)
      .option('--reference <case>', 'the case or ticket, for the audit log', plainText);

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
