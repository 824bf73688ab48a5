/** The values that R4's primitive types take: https://hl7.org/fhir/R4/datatypes.html#primitive */
import { digitsOf } from '../formats/decimals.js';
import { isId } from '../search/values.js';

/** Not blank, and with no character that XML 1.0 cannot carry. */
export function isText(text: string): boolean {
  return text.trim() !== '' && !/[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.test(text);
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

const TIME = String.raw`([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d{1,9})?`;
const TIME_OF_DAY = new RegExp(`^${TIME}$`);
const INSTANT = new RegExp(String.raw`^\d{4}-\d\d-\d\dT${TIME}(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))$`);

function isDate(text: string): boolean {
  if (!/^(?!0000)\d{4}(-\d\d(-\d\d)?)?$/.test(text)) return false;
  // The date must read the same when it is written back, since Date turns 30 February into a day in March.
  return new Date(text).toJSON()?.startsWith(text) === true;
}

function isInstant(text: string): boolean {
  return INSTANT.test(text) && isDate(text.slice(0, 10));
}

function isBase64(text: string): boolean {
  const packed = text.replace(/[ \t\n\r]/g, '');
  return packed.length % 4 === 0 && /^[A-Za-z\d+/]+={0,2}$/.test(packed);
}

type Format = readonly [holds: (text: string) => boolean, expected: string];

const URI: Format = [(text) => !/\s/.test(text), 'a URI, without spaces'];
const FORMATS: Readonly<Record<string, Format>> = {
  id: [isId, 'at most 64 letters, digits, dots and hyphens'],
  code: [(text) => !/^\s|\s$|\s\s|[^\S ]/.test(text), 'a code, with only single spaces between words'],
  uri: URI,
  url: URI,
  canonical: URI,
  oid: [(text) => /^urn:oid:[0-2](\.(0|[1-9]\d*)){1,128}$/.test(text), 'an OID that starts with urn:oid:'],
  uuid: [
    (text) => /^urn:uuid:[^A-F]+$/.test(text) && isUuid(text.slice(9)),
    'a lower-case UUID that starts with urn:uuid:',
  ],
  base64Binary: [isBase64, 'base64'],
  date: [isDate, 'a real date, written as 1985, 1985-03 or 1985-03-14'],
  dateTime: [
    (text) => isDate(text) || isInstant(text),
    'a real date, or a time with seconds and zone such as 2026-03-14T08:00:00+01:00',
  ],
  instant: [isInstant, 'a time with seconds and zone, such as 2026-03-14T08:00:00+01:00'],
  time: [(text) => TIME_OF_DAY.test(text), 'a time of day, such as 08:00:00'],
};

const LONGEST_DECIMAL = 100;
const LARGEST = 2 ** 31 - 1;
const LEAST: Readonly<Record<string, number>> = { integer: -(2 ** 31), unsignedInt: 0, positiveInt: 1 };

export function isNumeric(type: string): boolean {
  return type === 'decimal' || type in LEAST;
}

/** What is wrong with a value, as the rest of a sentence about its element. */
export function primitiveFault(type: string, value: unknown): string | undefined {
  if (type === 'boolean') return typeof value === 'boolean' ? undefined : 'must be true or false.';
  if (type === 'decimal') {
    const digits = digitsOf(value);
    if (digits === undefined) return 'must be a number.';
    if (digits.length <= LONGEST_DECIMAL && Number.isFinite(Number(digits))) return undefined;
    return `must be at most ${LONGEST_DECIMAL} characters long, and lie between -1e308 and 1e308.`;
  }
  const least = LEAST[type];
  if (least !== undefined) {
    const holds = typeof value === 'number' && Number.isInteger(value) && value >= least && value <= LARGEST;
    return holds ? undefined : `must be a whole number from ${least} to ${LARGEST}.`;
  }
  if (typeof value !== 'string' || digitsOf(value) !== undefined) return 'must be a string.';
  if (!isText(value)) return 'must not be blank, or hold control characters or broken Unicode.';
  const format = FORMATS[type];
  return format && !format[0](value) ? `must be ${format[1]}.` : undefined;
}
