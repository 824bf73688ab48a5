/** The commands that change the log. Each does nothing without --yes, and leaves a record of itself. */
import { Command } from 'commander';
import { acceptKey } from '../../../audit/accept-key.js';
import { knowsAnyOf, requireKnownKey } from '../../../audit/known-keys.js';
import { prune } from '../../../audit/prune.js';
import type { Actor } from '../../../audit/upkeep.js';
import type { Instant } from '../../../platform/database/tables.js';
import { plainText, startOfTime } from '../arguments.js';
import { withProgress } from '../progress.js';
import { withStore } from '../with-store.js';
import { counted, listed } from './shared.js';

interface Flags {
  readonly yes?: boolean;
  readonly operator?: string;
  readonly reference?: string;
}

function actorOf(command: string, { operator, reference }: Flags): Actor {
  return { clientId: 'operator', clientName: operator, decisionRef: reference, route: `audit ${command}` };
}

async function pruneLog(flags: Flags & { before: Instant; despiteBreaks?: boolean }): Promise<void> {
  const { before, yes, despiteBreaks } = flags;
  if (before > new Date().toISOString()) throw new Error(`--before is in the future: ${before}.`);
  const { removed, upTo, faults } = await withStore(async (store, keys) => {
    await requireKnownKey(store.searches, keys);
    return withProgress((report) =>
      prune(store, keys, {
        before,
        despiteBreaks,
        dryRun: !yes,
        actor: actorOf('prune', flags),
        onProgress: (done) => report(yes ? 'Removing records' : 'Counting records', done),
      }),
    );
  });
  const what = `${counted(removed, 'record')} from before ${before}${upTo === undefined ? '' : `, up to record ${upTo}`}`;
  console.log(`${yes ? 'Removed' : 'This would remove'} ${what}.`);
  if (faults.length > 0 && !despiteBreaks) {
    throw new Error(
      `Pruning stops at a break, since it would remove the evidence. Look into it with audit verify, and then add --despite-breaks.${listed(faults)}`,
    );
  }
  if (faults.length > 0) console.log(`Among them:${listed(faults)}`);
  if (!yes) throw new Error('Nothing was removed. Add --yes to remove them for good.');
}

async function acceptNewKey(flags: Flags): Promise<void> {
  await withStore(async (store, keys) => {
    if (await knowsAnyOf(store.searches, keys)) return console.log('The log takes this SERVICE_KEY already.');
    if (!flags.yes) {
      throw new Error(
        'Nothing was changed. Without the old key, the records so far can never be verified. If it is lost for good, add --yes.',
      );
    }
    console.log(await acceptKey(store, keys, actorOf('accept-key', flags)));
  });
}

function recorded(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .option('--yes', 'do it; without this, only say what would happen')
    .option('--operator <name>', 'who you are, for the audit log', plainText)
    .option('--reference <case>', 'the case or ticket, for the audit log', plainText);
}

export function pruneCommand(): Command {
  return recorded('prune', 'Remove old records for good, and leave a signed checkpoint in their place.')
    .requiredOption('--before <time>', 'remove records before the start of this date or time', startOfTime)
    .option('--despite-breaks', 'also remove records that do not verify')
    .action(pruneLog);
}

export function acceptKeyCommand(): Command {
  return recorded(
    'accept-key',
    'Let the log go on under a new SERVICE_KEY, when the old one is lost.',
  ).action(acceptNewKey);
}
