import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it('lets fhir-kit-client, with tokens from openid-client, read, search and page', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--import',
    'tsx',
    'examples/fhir-client.ts',
  ]);
  expect(stdout.trim().split('\n')).toEqual([
    'Read: INGRID TESTDAL',
    'Page: EMIL EKSEMPELRUD, HENRIK EKSEMPELRUD',
    'Page: MARIT EKSEMPELRUD',
  ]);
});
