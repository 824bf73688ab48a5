import { expect, it } from 'vitest';
import { parseEnvFile } from '../../src/app/settings/env-file.js';
import { decode } from '../../src/app/settings/text-file.js';

function valuesOf(text: string) {
  const { assignments, faults } = parseEnvFile(text);
  expect(faults).toEqual([]);
  return Object.fromEntries(assignments.map(({ name, value }) => [name, value]));
}

it.each([
  ['\ufeffA=1\r\n\r\n# note\r\n  export B = "two" # note\r\n', { A: '1', B: 'two' }],
  ['A=1\rB=2', { A: '1', B: '2' }],
  ["A='$HOME # kept'\nB=pass#word\nC= # none", { A: '$HOME # kept', B: 'pass#word', C: '' }],
  ['A="C:\\keys\\new.pem"\nB="say \\"hi\\" \\$HOME"', { A: 'C:\\keys\\new.pem', B: 'say "hi" $HOME' }],
  ['A="one\ntwo=="\nB=1\nB=1', { A: 'one\ntwo==', B: '1' }],
  ['SFM_SUPPLIERS=\n  1 # first\n\n  2,\nB=1', { SFM_SUPPLIERS: '1\n2,', B: '1' }],
  ['OUTGOING_PROXY_EXEMPT=a.test,\n  b.test\nB=1', { OUTGOING_PROXY_EXEMPT: 'a.test,\nb.test', B: '1' }],
  [
    'A=-----BEGIN X-----\nab==\n-----END X-----\nB=1',
    { A: '-----BEGIN X-----\nab==\n-----END X-----', B: '1' },
  ],
])('reads %j', (text, values) => {
  expect(valuesOf(text)).toEqual(values);
});

it.each(['utf16le', 'utf8'] as const)('reads %s with a byte order mark', (encoding) => {
  expect(valuesOf(decode(Buffer.from('\ufeffA=blå\r\n', encoding)))).toEqual({ A: 'blå' });
});

it.each([
  ['A=1\nDATABASE_URL postgres://secret', 2, 'is not NAME=value'],
  ['SERVICE_KEY=secret\nsecret0w==', 2, 'is not NAME=value'],
  ['A="secret\nB="2"', 1, 'not closed'],
  ['A="secret","two"', 1, 'after the closing quote'],
  ['A=“secret”', 1, 'neither'],
  ['A=postgres://u:${secret}@db', 1, 'not expanded'],
  ['A=secret\n\nA=other', 3, 'line 1 another value'],
  ['A=-----BEGIN secret', 1, 'no END line'],
  [decode(Buffer.from('A=secretå', 'latin1')), 1, 'not UTF-8'],
])('refuses %j by its line, without quoting it', (text, line, cause) => {
  const { faults } = parseEnvFile(text);
  expect(faults).toEqual([{ line, text: expect.stringContaining(cause) }]);
  expect(faults[0].text).not.toContain('secret');
});
