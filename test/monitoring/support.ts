import { onTestFinished } from 'vitest';
import { startMocks } from '../../mocks/testing/index.js';
import { client } from '../support/fhir.js';
import { freshDatabase } from '../support/databases.js';
import { serve } from '../support/processes.js';

export const PUBLIC_URL = 'https://register.example.test';

/** A real `serve` with metrics, and its mocks. */
export async function startMonitored(more = {}, nodeFlags: string[] = []) {
  const mocks = await startMocks();
  onTestFinished(() => mocks.stop());
  const env = {
    ...mocks.env,
    PUBLIC_URL,
    DATABASE_URL: await freshDatabase('sqlite'),
    METRICS_PORT: '0',
    ...more,
  };
  const replica = await serve(env, nodeFlags);
  return { ...replica, mocks, env, clinic: client(mocks.as('clinic', replica.url, PUBLIC_URL)) };
}

/** The service's own series, by name and labels. */
export async function scrape(url: string) {
  const text = await (await fetch(url)).text();
  return new Map(
    [...text.matchAll(/^(freg_fhir_\S+) (\S+)$/gm)].map(([, series, value]) => [series, Number(value)]),
  );
}
