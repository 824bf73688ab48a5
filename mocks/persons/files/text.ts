import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';

/** What is wrong with a file, and where. The reader adds the file's name. */
export class FileProblem extends Error {
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(message);
    this.line = line;
  }
}

const MAX_TEXT_BYTES = 500 * 1024 * 1024;

const startsWith = (bytes: Buffer, ...magic: number[]): boolean =>
  magic.every((byte, at) => bytes[at] === byte);

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

/** The text of a file, and whether it is a table or JSON. Only a table is taken for one by its name. */
export function decode(file: Buffer, name: string): { text: string; isTable: boolean } {
  const bytes = startsWith(file, 0x1f, 0x8b) ? gunzip(file) : file;
  refuseUnreadable(bytes);
  let encoding = 'utf-8';
  if (startsWith(bytes, 0xff, 0xfe) || bytes[1] === 0) encoding = 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || bytes[0] === 0) encoding = 'utf-16be';

  const text = tidy(new TextDecoder(encoding).decode(bytes));
  if (text.trim() === '') throw new FileProblem('It is empty.');
  const isTable = !/\.(nd)?jsonl?(\.gz)?$/i.test(name) && !/^\s*(\{|<|\[\s*[{[\]])/.test(text);
  if (encoding !== 'utf-8' || isUtf8(bytes)) return { text, isTable };

  // Excel saves CSV as Windows-1252. Without `stream`, some versions of Node read that as Latin-1.
  if (isTable)
    return { text: tidy(new TextDecoder('windows-1252').decode(bytes, { stream: true })), isTable };
  throw new FileProblem(
    'It is not UTF-8 (perhaps Windows-1252). Save it as UTF-8.',
    lineAt(text, text.indexOf('\uFFFD')),
  );
}

/** Files that were joined keep their BOMs, and macOS can write Å as two code points. */
const tidy = (text: string): string =>
  text
    .replace(/\r+\n|\r/g, '\n')
    .replace(/^\uFEFF/gm, '')
    .normalize('NFC');

function refuseUnreadable(bytes: Buffer): void {
  if (bytes.length > MAX_TEXT_BYTES) throw new FileProblem('It is over 500 MB. Split it into several files.');
  const isZip = startsWith(bytes, 0x50, 0x4b, 3, 4);
  const isWorkbook =
    isZip && ['xl/workbook', 'opendocument.spreadsheet'].some((mark) => bytes.includes(mark));
  if (isWorkbook || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw new FileProblem('It is a spreadsheet. Save it as CSV ("CSV UTF-8" in Excel).');
  }
  if (isZip) throw new FileProblem('It is a zip archive. Unpack it first.');
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0)) {
    throw new FileProblem('It is UTF-32 or not text. Save it as UTF-8.');
  }
}

function gunzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_TEXT_BYTES });
  } catch {
    throw new FileProblem('Its gzip data is damaged, cut short, or over 500 MB when unpacked.');
  }
}
