/** Most tests run as a superuser, so a right that is missing from the list would show only in production. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { NEEDED_RIGHTS } from '../../src/platform/database/grants.js';

/** Each finds the name of a table. An upsert or a row lock is looked for in the rest of the same statement. */
const USES = [
  ['insert', /insertInto\('(\w+)|insert into (\w+)/g],
  ['delete', /deleteFrom\('(\w+)|delete from (\w+)/g],
  ['update', /updateTable\('(\w+)|update (\w+)\s+set/g],
  ['update', /insertInto\('(\w+)[^;]*?doUpdateSet|insert into (\w+)[^;]*?do update/g],
  ['update', /selectFrom\('(\w+)[^;]*?\.for(?:Update|Share)\(/g],
] as const;

/** These run as the tables' owner. */
const AS_OWNER = /^platform.database.(migrat|copy)/;

it('lists every right that the source makes use of', () => {
  const uses = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !AS_OWNER.test(file))
    .flatMap((file) => {
      const text = readFileSync(`src/${file}`, 'utf8');
      return USES.flatMap(([right, pattern]) =>
        [...text.matchAll(pattern)].map((match) => ({ file, right, table: match[1] ?? match[2] })),
      );
    })
    .filter(({ table }) => table in NEEDED_RIGHTS)
    // The right to remove audit records is never given by default.
    .filter(({ right, table }) => !(right === 'delete' && table === 'audit_log'));
  expect(uses).toContainEqual(expect.objectContaining({ right: 'update', table: 'rate_limits' }));
  expect(uses).toContainEqual(expect.objectContaining({ right: 'update', table: 'cursors' }));
  expect(uses.filter(({ right, table }) => !NEEDED_RIGHTS[table].includes(right))).toEqual([]);
});
