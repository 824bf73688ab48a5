/** A file that is written under another name, and gets its own only when it is whole and on disk. */
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { errorCode } from '../problem.js';

const PREFIX = '.freg-fhir-partial-';

export interface PartialFile {
  /** An empty file that only its owner can read. */
  readonly path: string;
  /** Throws EEXIST if the name has been taken meanwhile. */
  finish(): void;
  /** Always call it. It leaves a finished file alone. */
  readonly discard: () => void;
}

/** Node has no file locks, so SQLite's is borrowed. The system frees it when the process dies, however it dies. */
function lock(folder: string, fileMustExist: boolean): Database.Database {
  const held = new Database(join(folder, 'lock'), { timeout: 0, fileMustExist });
  try {
    return held.exec('begin exclusive');
  } catch (error) {
    held.close();
    throw error;
  }
}

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/** A process that is killed cannot clear up after itself, so the next one does. */
function removeAbandoned(parent: string): void {
  for (const name of readdirSync(parent).filter((each) => each.startsWith(PREFIX))) {
    try {
      lock(join(parent, name), true).close();
      remove(join(parent, name));
    } catch {
      // It is still being written, or is another user's.
    }
  }
}

function sync(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A link, unlike a rename, fails if the name is taken. Some network file systems have no links. */
function giveName(path: string, name: string): void {
  try {
    linkSync(path, name);
  } catch (error) {
    if (!['EPERM', 'ENOTSUP', 'ENOSYS'].includes(errorCode(error)) || existsSync(name)) throw error;
    renameSync(path, name);
  }
}

export function startFile(file: string): PartialFile {
  const parent = dirname(file);
  removeAbandoned(parent);
  const folder = mkdtempSync(join(parent, PREFIX));
  const held = lock(folder, false);
  const path = join(folder, 'partial');
  closeSync(openSync(path, 'wx', 0o600));
  return {
    path,
    finish() {
      sync(path);
      giveName(path, file);
      sync(parent);
    },
    discard() {
      held.close();
      remove(folder);
    },
  };
}
