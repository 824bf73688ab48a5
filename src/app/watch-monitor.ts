/** What the operator is told of the work for watch lists: counts and codes, and never a number. */
import type { Logger } from 'pino';
import { Counter, Gauge, type Registry } from 'prom-client';
import { singleFlight, within } from '../platform/concurrency.js';
import type { FollowerReports } from '../watch/follower/context.js';
import type { WatchStatus } from '../watch/status.js';

export interface WatchMonitor extends FollowerReports {
  /** The gauges come from the database when they are scraped, so that every replica gives the same. */
  readStatusWith(read: () => Promise<WatchStatus | undefined>): void;
}

const secondsSince = (instant?: string): number =>
  instant === undefined ? 0 : Math.max(0, Date.now() - Date.parse(instant)) / 1000;

/** A gauge is NaN if the database fails, or does not answer within `waitMs`. */
export function createWatchMonitor(metrics: Registry, log: Logger, waitMs: number): WatchMonitor {
  const registers = [metrics];
  let readStatus = (): Promise<WatchStatus | undefined> => Promise.resolve(undefined);

  function counter(
    name: string,
    help: string,
    outcomes: readonly string[],
  ): (outcome: string, count: number) => void {
    const made = new Counter({ name: `freg_fhir_${name}_total`, help, labelNames: ['outcome'], registers });
    for (const outcome of outcomes) made.inc({ outcome }, 0);
    return (outcome, count) => made.inc({ outcome }, count);
  }

  function gauge(name: string, help: string, valueOf: (status: WatchStatus) => number): void {
    new Gauge({
      name: `freg_fhir_${name}`,
      help,
      registers,
      async collect() {
        const value = readStatus().then((status) => (status ? valueOf(status) : 0));
        this.set(await within(waitMs, value, NaN));
      },
    });
  }

  gauge('feed_behind_seconds', 'How far the watch lists are behind the register.', (s) =>
    secondsSince(s.currentAt),
  );
  gauge('feed_silent_seconds', 'Time since the feed last had an event.', (s) => secondsSince(s.eventAt));
  gauge('watch_waiting', 'Watched persons who are due to be read.', (s) => s.waiting);
  gauge('watch_set_aside', 'Persons who could not be read, and are tried again.', (s) => s.setAside);

  return {
    readStatusWith: (read) => void (readStatus = singleFlight(read)),
    onEvents: counter('feed_events', "Events in the register's feed.", [
      'watched',
      'unwatched',
      'unreadable',
    ]),
    onReadings: counter('watch_readings', 'Watched persons read in the background.', [
      'found',
      'unknown',
      'unreadable',
      'failed',
    ]),
    onGap: (cause) => log.warn({ cause }, 'changes may have been missed, so everyone watched is read again'),
    onFailure: ({ reason, options: { detail } }) =>
      log[reason === 'internal-error' ? 'error' : 'warn'](
        { reason, detail },
        'the work for watch lists failed, and is tried again',
      ),
  };
}
