import { openStore } from '../../platform/database/store.js';
import { DAY_MS, fromNow } from '../../watch/context.js';
import { DELAYED_INTERVALS, readStatus, type WatchStatus } from '../../watch/status.js';
import type { Settings } from '../settings/settings.js';
import type { Diagnosis } from './check.js';

const NAME = 'Watch lists';

function diagnose({ lists, currentAt, eventAt, waiting, setAside }: WatchStatus, pollMs: number): Diagnosis {
  const behind = Math.max(0, Math.round((Date.now() - Date.parse(currentAt)) / 1000));
  const text = `${behind} s behind the register; lists: ${lists}, persons waiting: ${waiting}, set aside: ${setAside}`;
  const warning = (remedy: string): Diagnosis => ({ name: NAME, state: 'warning', text, remedy });
  if (currentAt < fromNow(-DELAYED_INTERVALS * pollMs))
    return warning(
      'Clients are told that changes are delayed. Check that serve runs, and look in its log for the cause.',
    );
  if (eventAt !== undefined && eventAt < fromNow(-DAY_MS))
    return warning(
      "The feed has had no event for over a day. Ask the register's owner whether it has stopped.",
    );
  if (setAside > 0)
    return warning(
      'The register cannot give some watched persons. `audit export` has them as watch-reading with outcome 8.',
    );
  return { name: NAME, state: 'ok', text };
}

async function statusIn(database: Settings['database']): Promise<WatchStatus | undefined> {
  const store = await openStore(database, { migrate: false });
  return readStatus(store.db).finally(() => store.close());
}

/** It says nothing without a list. A database that is down or not migrated is for the check of the database to tell. */
export async function* checkWatchLists({
  database,
  feedPollMs,
}: Settings): AsyncGenerator<Diagnosis, void, void> {
  const status = await statusIn(database).catch(() => undefined);
  if (status) yield diagnose(status, feedPollMs);
}
