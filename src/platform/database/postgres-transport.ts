/** How a URL has `pg` reach its server. The driver itself is asked, since `PGHOST` and `PGSSLMODE` also count. */
import { BlockList, isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';

export interface Transport {
  readonly host: string;
  /** By a socket file or on loopback. */
  readonly isLocal: boolean;
  readonly tls: 'none' | 'unverified' | 'verified';
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

function isLocal(host: string): boolean {
  const address = host.replace(/^\[|\]$/g, '');
  if (isIP(address)) return LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
  return host.startsWith('/') || host.toLowerCase() === 'localhost';
}

/** It does not connect. It throws if the URL is not well formed, or names a file that cannot be read. */
export function transportOf(url: string): Transport {
  const client = new pg.Client({ connectionString: url });
  const ssl = client.ssl as boolean | ConnectionOptions;
  const isUnverified = typeof ssl === 'object' && ssl.rejectUnauthorized === false;
  return {
    host: client.host,
    isLocal: isLocal(client.host),
    tls: ssl === false ? 'none' : isUnverified ? 'unverified' : 'verified',
  };
}
