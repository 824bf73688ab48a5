/** URLs and request ids end up in proxy logs, proofs and browser history, so they are kept free of numbers. */
import { randomUUID } from 'node:crypto';
import type { SpanContext } from '@opentelemetry/api';
import { withoutSeparators } from '../person/identity-number.js';
import { Problem } from '../platform/problem.js';

/** Ten digits too: that is a number whose leading zero was lost. */
function holdsNumber(text: string): boolean {
  return text.split(/[,|/]/).some((piece) => /^\d{10,11}$/.test(withoutSeparators(piece)));
}

/** Parameters whose values may look like a number without being one. */
export const OTHER_DIGITS = /^(telecom|phone)$/;

export function refuseNumberInUrl({
  path,
  query,
}: {
  readonly path: Readonly<Record<string, string | undefined>>;
  readonly query: readonly (readonly [name: string, value: string])[];
}): void {
  const inQuery = query.some(
    ([name, value]) => holdsNumber(name) || (!OTHER_DIGITS.test(name) && holdsNumber(value)),
  );
  if (!inQuery && !Object.values(path).some((part = '') => holdsNumber(part))) return;
  throw new Problem(
    'number-in-url',
    'An identity number must not be in a URL, where proxies log it. Send it in the form body of a POST to _search, such as POST /fhir/Person/_search.',
  );
}

/** What a client gets if it makes an id from an identity number. A random id is next to never like this. */
const PADDED_NUMBER = /^0*[1-9]\d{4,9}[1-9]0*$/;
const NUMBER_IN_TOKEN = /(?<!\d)\d{6}[._:-]?\d{5}(?!\d)/;
const UUID = /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i;

/** The caller's own id if it is a plain token with no identity number in it, and otherwise a new one. */
export function requestIdOf(header: string | string[] | undefined): string {
  if (typeof header !== 'string' || !/^[\w.:-]{1,128}$/.test(header)) return randomUUID();
  // A random UUID can have eleven digits in a row.
  const hasNumber = UUID.test(header)
    ? PADDED_NUMBER.test(header.replaceAll('-', ''))
    : NUMBER_IN_TOKEN.test(header);
  return hasNumber ? randomUUID() : header;
}

const TRACEPARENT =
  /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(?:$|(?<!^00.*)-)/;

/** The ids in a W3C `traceparent` header. `tracestate` and `baggage` are free text, and are never read. */
export function traceParentOf(header: string | string[] | undefined): SpanContext | undefined {
  const [, traceId, spanId, flags] = TRACEPARENT.exec(String(header)) ?? [];
  if (!traceId || !spanId || !flags || PADDED_NUMBER.test(traceId) || PADDED_NUMBER.test(spanId))
    return undefined;
  return { traceId, spanId, traceFlags: parseInt(flags, 16) & 1, isRemote: true };
}
