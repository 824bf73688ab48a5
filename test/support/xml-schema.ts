import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { available, REFERENCE } from './needs.js';

export const hasXmllint = () => available(spawnSync('xmllint', ['--version']).status === 0, 'xmllint');

/** What xmllint says is wrong, by HL7's schema for an edition. All documents go in one call, since compiling it is slow. */
export function schemaFaults(documents: (string | Buffer)[], edition = 'r4'): string[] {
  expect(documents).not.toEqual([]);
  const schema = join(REFERENCE, `fhir/data/schemas/${edition}/fhir-single.xsd`);
  const folder = mkdtempSync(join(tmpdir(), 'fhir-xml-'));
  try {
    const files = documents.map((_, index) => `${index}.xml`);
    for (const [index, file] of files.entries()) writeFileSync(join(folder, file), documents[index]);
    const { status, stderr } = spawnSync('xmllint', ['--noout', '--nonet', '--schema', schema, ...files], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 26,
    });
    const faults = stderr.split('\n').filter((line) => line !== '' && !line.endsWith(' validates'));
    expect(status === 0, stderr).toBe(faults.length === 0);
    return faults;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
