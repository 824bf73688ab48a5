/** Standard output for a result that somebody keeps, such as an export of the audit log. */
import { fstatSync, fsyncSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { errorCode } from '../../platform/problem.js';

const STANDARD_OUTPUT = 1;

function orExplain(write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new Error(
      `The output is not whole, since it could not be written (${errorCode(error)}). Check the free space.`,
      { cause: error },
    );
  }
}

/** Resolves only when all of the text has been written. In a file it is then on disk too. */
export async function writeWhole(text: AsyncIterable<string>): Promise<void> {
  if (!fstatSync(STANDARD_OUTPUT).isFile()) return pipeline(text, process.stdout, { end: false });
  // `process.stdout` does not notice when a full disk takes only a part of a write.
  for await (const part of text) orExplain(() => writeFileSync(STANDARD_OUTPUT, Buffer.from(part)));
  orExplain(() => fsyncSync(STANDARD_OUTPUT));
}
