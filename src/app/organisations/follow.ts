/** Keeps a running service in step with its organisations file. */
import { readFile } from 'node:fs/promises';
import { asProblem } from '../../platform/problem.js';
import type { Monitor } from '../monitor.js';
import { SettingsError } from '../settings/environment.js';
import type { Core } from '../wiring.js';
import { recordOrganisations } from './changes.js';
import { parseOrganisations, unreadable } from './file.js';

export interface Follower {
  /** Reads the file now, and logs what came of it. It never rejects. */
  readonly reload: () => Promise<void>;
  stop(): Promise<void>;
}

/** The content is compared, since notices of change are lost on network disks, and when a file or link is replaced. */
const POLL_MS = 1000;

/** Records what changed while the service was stopped, and rejects if it cannot. */
export async function followOrganisations(
  core: Core,
  path: string | undefined,
  { log, onOrganisationsFile }: Monitor,
): Promise<Follower> {
  const { initial, rules } = core.organisations;
  await recordOrganisations(core, initial);
  if (path === undefined) {
    const reload = (): Promise<void> =>
      Promise.resolve(log.info('there is no organisations file to read again'));
    return { reload, stop: () => Promise.resolve() };
  }

  let inForce = JSON.stringify(initial);
  /** The last content that was settled, by being taken or refused. */
  let seen: Buffer | undefined;
  let complaint: string | undefined;

  async function take(file: string, wasAsked: boolean): Promise<void> {
    const bytes = await readFile(file).catch((error: unknown) => {
      seen = undefined;
      throw unreadable(error);
    });
    if (!wasAsked && seen?.equals(bytes)) return;
    seen = bytes;
    const entries = parseOrganisations(bytes, rules);
    const isNew = JSON.stringify(entries) !== inForce;
    if (!isNew && !wasAsked && complaint === undefined) return;

    // A change is recorded before it holds. If the database fails, the next poll tries again.
    seen = undefined;
    const recorded = await recordOrganisations(core, entries);
    core.organisations.putInForce(entries);
    seen = bytes;
    inForce = JSON.stringify(entries);
    complaint = undefined;
    onOrganisationsFile(true);
    log.info({ organisations: entries.length, isNew, recorded }, 'the organisations file is in force');
  }

  function complain(error: unknown, wasAsked: boolean): void {
    const faults =
      error instanceof SettingsError
        ? error.faults
        : [`The change could not be recorded (${asProblem(error).options.detail}). It will be tried again.`];
    onOrganisationsFile(false);
    if (wasAsked || complaint !== faults.join())
      log.error({ faults }, 'the organisations file was refused, and the last good one stays in force');
    complaint = faults.join();
  }

  // Readings take turns, so that an older content can never replace a newer one.
  let turn = Promise.resolve();
  let isStopped = false;
  const read = (wasAsked: boolean): Promise<void> =>
    (turn = turn
      .then(() => (isStopped ? undefined : take(path, wasAsked)))
      .catch((error: unknown) => complain(error, wasAsked)));

  const timer = setTimeout(() => {
    void read(false).then(() => isStopped || timer.refresh());
  }, POLL_MS).unref();

  return {
    reload: () => read(true),
    stop() {
      isStopped = true;
      clearTimeout(timer);
      return turn;
    },
  };
}
