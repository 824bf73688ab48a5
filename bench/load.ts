/** Sends a fixed list of requests to a target on loopback, and measures what they cost it. */
import { Agent, request } from 'node:http';
import { makeProof, proofKey, type Caller, type Mocks } from '../mocks/testing/index.js';
import { mapConcurrently } from '../src/platform/concurrency.js';
import type { Target } from './target.js';

export const PUBLIC_URL = 'https://register.example.test';

export interface Load {
  bodies: string[];
  concurrency: number;
  /** Text that every answer must hold, so that a quick wrong answer cannot pass for speed. */
  expect: string;
  type?: 'Person' | 'AuditEvent';
  /** In place of the search of `type` under /fhir. */
  path?: string;
  /** POST when left out. The bodies of a GET are empty. */
  method?: 'GET' | 'POST';
  caller?: Caller;
}

export interface Round {
  perSecond: number;
  cpuMicros: number;
  p50: number;
  p99: number;
  megabytes: number;
  peakMegabytes: number;
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)] ?? NaN;
}

const key = await proofKey();

export async function measure(mocks: Mocks, target: Target, load: Load): Promise<Round> {
  const { bodies, concurrency, expect, type = 'Person', caller = 'clinician', method = 'POST' } = load;
  const path = load.path ?? `/fhir/${type}/_search`;
  const accessToken = await mocks.helseId.signToken({
    ...mocks.helseId.claimsFor(caller),
    cnf: { jkt: key.jkt },
  });
  const prepared = bodies.map((body) => ({
    body,
    dpop: makeProof(key, { method, url: PUBLIC_URL + path, accessToken }),
  }));
  const agent = new Agent({ keepAlive: true });

  const send = ({ body, dpop }: { body: string; dpop: string }): Promise<number> =>
    new Promise((resolve, reject) => {
      const start = performance.now();
      const headers = {
        authorization: `DPoP ${accessToken}`,
        dpop,
        'content-type': 'application/x-www-form-urlencoded',
      };
      request({ host: '127.0.0.1', port: target.port, method, path, headers, agent }, (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk: Buffer) => chunks.push(chunk));
        response.on('end', () => {
          const answer = Buffer.concat(chunks);
          if (response.statusCode === 200 && answer.includes(expect)) resolve(performance.now() - start);
          else
            reject(new Error(`Unexpected answer ${response.statusCode}: ${answer.toString().slice(0, 400)}`));
        });
      })
        .on('error', reject)
        .end(body);
    });

  const before = await target.usage({
    registerToken: mocks.maskinporten.issueToken(['folkeregister:deling/offentligmedhjemmel']),
  });
  const start = performance.now();
  const times = await mapConcurrently(prepared, concurrency, send);
  const seconds = (performance.now() - start) / 1000;
  const after = await target.usage();
  agent.destroy();
  return {
    ...after,
    perSecond: bodies.length / seconds,
    cpuMicros: (after.cpuMicros - before.cpuMicros) / bodies.length,
    p50: quantile(times, 0.5),
    p99: quantile(times, 0.99),
  };
}
