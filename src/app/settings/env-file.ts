/**
 * Reads the text of an `--env-file`. The usual parsers skip a line that they cannot read, which here could drop
 * DATABASE_URL or half a key in silence. A fault names its line and never quotes it, since it can hold a secret.
 */
import type { LineFault } from './text-file.js';

export interface Assignment {
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** A value and the number of further lines that it took, or what is wrong with it. */
type Reading = { readonly further: number } & ({ readonly value: string } | { readonly fault: string });

/** The settings whose values may go on over several lines without quotes. */
const LISTS = [
  'ALLOWED_ORGANISATIONS',
  'SFM_SUPPLIERS',
  'SFM_ID_CLAIMS',
  'TRUSTED_PROXIES',
  'OUTGOING_PROXY_EXEMPT',
];

const ASSIGNMENT = /^\s*(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s;
const BLANK_OR_COMMENT = /^\s*(#|$)/;
/** The end of a wrapped key, such as `q3Zx0w==`, which would otherwise pass for a name without a value. */
const BASE64_END = /^\s*(\w*[a-z]\w*=|\w+==)[\s,;]*$/;
const NUMBERS_OR_ADDRESSES = /^[\s,;\\]*(\d|[\da-f]*:)[\da-f\s.:/,;\\]*$/i;
const EXPANSION = /(?<!\\)\$([{(]|[A-Z_]{2})/;
const QUOTED = { '"': /^"((?:[^"\\]|\\.)*)"(.*)/s, "'": /^'([^']*)'(.*)/s };

const NOT_EXPANDED =
  'has a $ reference, and those are not expanded. Write the value itself, or put it in single quotes to keep the $.';

const withoutComment = (text: string): string => text.replace(/\s#.*$/s, '').trim();

function readQuoted(quote: '"' | "'", text: string, later: readonly string[]): Reading {
  const [, inside, after = ''] = QUOTED[quote].exec([text, ...later].join('\n')) ?? [];
  const [, ...more] = inside?.split('\n') ?? [];
  // A forgotten quote would otherwise take in every setting up to the next one.
  if (inside === undefined || more.some((line) => /^\s*(export\s+)?[A-Z_]+\s*=\s*([^=\s]|$)/.test(line)))
    return { further: 0, fault: 'opens a quote that is not closed.' };
  const further = more.length;
  if (!BLANK_OR_COMMENT.test(after.split('\n', 1).join()))
    return {
      further,
      fault: 'has text after the closing quote. Put one pair of quotes around the whole value.',
    };
  if (quote === "'") return { further, value: inside };
  if (EXPANSION.test(inside)) return { further, fault: NOT_EXPANDED };
  // As in a shell. Any other backslash stays, so that C:\keys\new.pem is a path.
  return { further, value: inside.replace(/\\(?:\n|(["\\$]))/g, '$1') };
}

function readPem(text: string, later: readonly string[]): Reading {
  const further = [text, ...later].findIndex((line) => line.includes('-----END'));
  if (further < 0) return { further: 0, fault: 'starts a PEM that has no END line.' };
  return { further, value: [text, ...later.slice(0, further)].map(withoutComment).join('\n') };
}

function readList(first: string, later: readonly string[]): Reading {
  const parts = [first];
  let further = 0;
  for (const [index, line] of later.entries()) {
    if (BLANK_OR_COMMENT.test(line)) continue;
    const part = withoutComment(line);
    const goesOn = /[,;\\]$/.test(parts.at(-1) ?? '') || NUMBERS_OR_ADDRESSES.test(part);
    if (!goesOn || ASSIGNMENT.test(line)) break;
    parts.push(part);
    further = index + 1;
  }
  return { further, value: parts.map((part) => part.replace(/\\$/, '')).join('\n') };
}

function readValue(name: string, written: string, later: readonly string[]): Reading {
  const text = written.trimStart();
  const [first = ''] = text;
  if (first === '"' || first === "'") return readQuoted(first, text, later);
  if (/[`“”„‘’«]/.test(first))
    return { further: 0, fault: `has a quote that is neither " nor '. Use one of those.` };
  if (text.startsWith('-----BEGIN')) return readPem(text, later);
  const value = withoutComment(written);
  if (EXPANSION.test(value)) return { further: 0, fault: NOT_EXPANDED };
  return LISTS.includes(name) ? readList(value, later) : { further: 0, value };
}

export function parseEnvFile(text: string): { assignments: Assignment[]; faults: LineFault[] } {
  // Joining files leaves byte order marks in the middle, and pasting brings other invisible marks.
  const lines = text.replace(/[\ufeff\u200b]/g, '').split(/\r*\n|\r/);
  const assignments = new Map<string, Assignment>();
  const faults: LineFault[] = [];

  for (let index = 0; index < lines.length; index++) {
    const written = lines[index] ?? '';
    const line = index + 1;
    if (BLANK_OR_COMMENT.test(written)) continue;
    const [, name, rest = ''] = ASSIGNMENT.exec(written) ?? [];
    if (name === undefined || BASE64_END.test(written)) {
      faults.push({ line, text: 'is not NAME=value. Put quotes around a value of several lines.' });
      continue;
    }
    const reading = readValue(name, rest, lines.slice(line));
    index += reading.further;
    if ('fault' in reading) {
      faults.push({ line, text: reading.fault });
      continue;
    }
    const value = reading.value.trim();
    const earlier = assignments.get(name);
    if (value.includes('\ufffd') || value.includes('\0'))
      faults.push({ line, text: 'is not UTF-8. Save the file as UTF-8.' });
    else if (earlier && earlier.value !== value)
      faults.push({
        line,
        text: `gives the name on line ${earlier.line} another value. Remove one of them.`,
      });
    else assignments.set(name, { name, value, line });
  }
  return { assignments: [...assignments.values()], faults };
}
