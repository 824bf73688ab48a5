/**
 * A refused request has not paid the rate limit for its audit records. They are rationed instead, whatever the rate
 * limit is, or a caller could fill the disk by being refused. Each replica counts for itself, so refusals cost no
 * database work beyond their records.
 */
import { LRUCache } from 'lru-cache';
import type { Problem } from '../platform/problem.js';
import type { Identity } from './caller.js';

/** How many refused requests are recorded in an hour, and how many persons beyond the first of each. */
const RATION = 1000;
const HOUR_MS = 3_600_000;

/** What is left of one ration. Whoever records takes from it. */
export interface Ration {
  requests: number;
  persons: number;
}

export type RationOf = (identity: Identity, problem: Problem) => Ration;

/**
 * Each user of a client has their own, and so has each status. So neither a colleague's retry loop nor one's own
 * 429s can keep a forbidden attempt out of the log.
 */
export function createRations(): RationOf {
  const rations = new LRUCache<string, Ration>({ max: 100_000, ttl: HOUR_MS });
  return ({ organisation, clientId, user }, { status }) => {
    const key = JSON.stringify([organisation, clientId, user?.number, status]);
    let ration = rations.get(key);
    if (ration === undefined) rations.set(key, (ration = { requests: RATION, persons: RATION }));
    return ration;
  };
}
