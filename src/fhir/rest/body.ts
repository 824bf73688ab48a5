import type { IncomingMessage } from 'node:http';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import { fromJson } from '../formats/json-reader.js';
import { fromXml } from '../formats/xml-reader.js';
import type { Parameters } from '../search/parse.js';
import { formatOfMediaType } from './negotiate.js';

export const FORM = 'application/x-www-form-urlencoded';

/** Far more pairs than a search may have, so the parser refuses any form that this cuts short. */
const MOST_PAIRS = 200;

function unsupported(text: string): Problem {
  return new Problem('body-type', text);
}

function contentType({ headers }: IncomingMessage): { type: string; charset: string } {
  const value = (headers['content-type'] ?? '').toLowerCase();
  const encoding = headers['content-encoding'];
  if (encoding !== undefined && encoding !== 'identity')
    throw unsupported('Send the body without Content-Encoding.');
  return {
    type: value.split(';', 1)[0]?.trim() ?? '',
    charset: /;\s*charset="?([\w-]+)/.exec(value)?.[1] ?? 'utf-8',
  };
}

function readBytes(request: IncomingMessage): Promise<Buffer> {
  const tooLarge = (): Problem =>
    new Problem('body-too-large', `A body may be at most ${LIMITS.bodyBytes} bytes.`);
  const cutOff = (): Problem => new Problem('body-cut-off', 'The body did not arrive whole. Send it again.');
  if (Number(request.headers['content-length']) > LIMITS.bodyBytes) return Promise.reject(tooLarge());
  if (request.destroyed) return Promise.reject(cutOff());

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      const wasWithin = size <= LIMITS.bodyBytes;
      size += chunk.length;
      // The rest is read and dropped, so that the client gets to see the refusal.
      if (size <= LIMITS.bodyBytes) chunks.push(chunk);
      else if (wasWithin) reject(tooLarge());
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(cutOff()));
  });
}

export function parseParameters(text: string): Parameters {
  return text === '' ? [] : [...new URLSearchParams(text.split(/&+/, MOST_PAIRS).join('&'))];
}

/** Some Java clients encode forms as Latin-1 unless told otherwise, and say so. */
function latin1AsUtf8(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/%[89a-f][0-9a-f]/gi, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)));
}

function parseForm(bytes: Buffer, type: string, charset: string): Parameters {
  if (bytes.length === 0) return [];
  if (type !== FORM) throw unsupported(`Send the search parameters as ${FORM}.`);
  if (charset === 'iso-8859-1') return parseParameters(latin1AsUtf8(bytes));
  if (!/^(utf-?8|us-ascii)$/.test(charset)) throw unsupported('Send the body as UTF-8.');
  return parseParameters(bytes.toString().trim());
}

export interface Form {
  /** In bytes, also those that gave no parameter. */
  readonly size: number;
  readonly parameters: Parameters;
}

export async function readForm(request: IncomingMessage): Promise<Form> {
  const { type, charset } = contentType(request);
  const bytes = await readBytes(request);
  return { size: bytes.length, parameters: parseForm(bytes, type, charset) };
}

function decode(bytes: Buffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new Problem('body-encoding', 'The body is not valid UTF-8. Encode it as UTF-8.');
  }
}

/** A body that has arrived. Parsing is the costly step, so it waits until it is asked for. */
export interface ResourceBody {
  /** In bytes. */
  readonly size: number;
  /** Gives FHIR's JSON form, whichever format it came in. */
  parse(): unknown;
}

export async function readResourceBody(request: IncomingMessage): Promise<ResourceBody> {
  const { type, charset } = contentType(request);
  const format = formatOfMediaType(type);
  if (format === undefined)
    throw unsupported('Send the resource as application/fhir+json or application/fhir+xml.');
  if (!/^utf-?8$/.test(charset)) throw unsupported('Send the body as UTF-8.');
  const bytes = await readBytes(request);
  return { size: bytes.length, parse: () => (format === 'xml' ? fromXml : fromJson)(decode(bytes)) };
}
