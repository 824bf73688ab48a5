import { Command, InvalidArgumentError } from 'commander';
import type { ChainHead } from '../../../audit/chain.js';
import { accessTo, storeSigned } from '../../../audit/signed-heads.js';
import { verifyChain, type Verification } from '../../../audit/verify.js';
import type { Store } from '../../../platform/database/store.js';
import { Problem } from '../../../platform/problem.js';
import type { KeyRing } from '../../../platform/service-keys.js';
import { withProgress } from '../progress.js';
import { withStore } from '../with-store.js';
import { counted, listed, waitForDisk } from './shared.js';

function parseHead(text: string): ChainHead {
  const [, seq, hash] = /^(?:Head: *)?(\d{1,15}):([0-9a-f]{64})$/.exec(text.trim()) ?? [];
  if (hash === undefined)
    throw new InvalidArgumentError('Give it as an earlier run printed it: NUMBER:HASH.');
  return { seq: Number(seq), hash };
}

/** Returns why it could not be kept. That must not hide the result, so it is no failure. */
async function keepResult(store: Store, keys: KeyRing, result: Verification): Promise<string | undefined> {
  const access = await accessTo(store, 'audit_verifications', 'insert');
  if (access === 'no-table') return 'the database is from an earlier release';
  if (access === 'denied') return 'this role may not insert into audit_verifications';
  const details = { breaks: result.faults.length, endChecked: result.endChecked };
  try {
    await store.db
      .transaction()
      .execute((trx) => storeSigned(trx, keys, 'audit_verifications', result.head, details));
    return undefined;
  } catch (error) {
    if (error instanceof Problem) return error.options.detail;
    throw error;
  }
}

function aboutEnd({ endChecked }: Verification, earlier?: ChainHead): string {
  if (endChecked) return `Nothing up to record ${earlier?.seq} has been cut off.`;
  const risk = 'The end is unchecked: the newest records, or all of them, may have been removed.';
  if (earlier === undefined) return `${risk} Keep the head elsewhere, and give it as --head next time.`;
  return `${risk} The head that you gave names ${earlier.seq === 0 ? 'no record' : 'a record that has been pruned'}.`;
}

async function verify({ head: earlier }: { head?: ChainHead }): Promise<void> {
  const { result, notKept } = await withStore(async (store, keys) => {
    const result = await withProgress((report) =>
      verifyChain(store, keys, {
        earlier,
        onProgress: (done, total) => report('Verifying records', done, total),
      }),
    );
    await waitForDisk(store, result.head);
    return { result, notKept: await keepResult(store, keys, result) };
  });
  const { head, records, checkpoint, faults } = result;
  if (notKept !== undefined) console.error(`The result is not stored: ${notKept}.`);
  if (faults.length > 0) {
    const end = earlier === undefined ? '\nThe end is unchecked, since no --head was given.' : '';
    const summary = `${counted(faults.length, 'break')} among ${counted(records, 'record')}`;
    throw new Error(`The audit log is broken: ${summary}.${listed(faults)}${end}`);
  }
  // Scripts read these two lines by their place, so everything else goes to standard error.
  console.log(
    records === 0 ? 'The audit log is empty: 0 records.' : `The audit log holds: ${records} records.`,
  );
  console.log(`Head: ${head.seq}:${head.hash}`);
  if (checkpoint)
    console.error(`Records up to ${checkpoint.seq}, from before ${checkpoint.before}, have been pruned.`);
  console.error(aboutEnd(result, earlier));
}

export function verifyCommand(): Command {
  return new Command('verify')
    .description('Check the hash chain and print its head. Lists every break, and then exits with 1.')
    .option('--head <head>', 'a head from an earlier run, to detect a cut-off end', parseHead)
    .action(verify);
}
