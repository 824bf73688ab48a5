/**
 * Chooses JSON, XML or Turtle. General negotiators refuse a type whose parameters they were not offered, such as the
 * `charset` and `fhirVersion` that FHIR clients send.
 */
import { Problem } from '../../platform/problem.js';
import type { Base, Edition } from '../editions/edition.js';
import type { Parameters } from '../search/parse.js';

export type Format = keyof Edition['mediaTypes'];

export interface Presentation {
  readonly format: Format;
  readonly pretty: boolean;
}

export const PLAIN_JSON: Presentation = { format: 'json', pretty: false };

/** What a path can answer in. */
export interface Offer {
  readonly edition: Edition;
  /** Each base that has the same route, so that a refusal can name the right one. */
  readonly bases: readonly Base[];
}

/** One item of Accept, or the value of `_format`. */
interface Wish {
  readonly format: Format | 'any' | undefined;
  readonly quality: number;
  /** Its `fhirVersion`, cut to two parts. */
  readonly version: string | undefined;
}

/** The formats that a body can have. */
export function formatOfMediaType(type: string): 'json' | 'xml' | undefined {
  const match = /^(?:application|text)\/(?:fhir\+)?(json|xml)(?:\+fhir)?$/.exec(type);
  return match?.[1] as 'json' | 'xml' | undefined;
}

/** A media type names an edition by the first two parts of its version. */
function shortVersion(version: string): string {
  return version.split('.', 2).join('.');
}

function wishOf(range: string): Wish {
  const type = range.split(';', 1)[0]?.trim() ?? '';
  const isTurtle = /^(text\/|application\/(fhir\+|x-))turtle$/.test(type);
  const isWildcard = type === '*/*' || type === 'application/*';
  const version = /;\s*fhirversion="?([^;"\s]*)/.exec(range)?.[1];
  return {
    format: isTurtle ? 'turtle' : isWildcard ? 'any' : formatOfMediaType(type),
    quality: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1) || 0,
    version: version === undefined ? undefined : shortVersion(version),
  };
}

function wishOfParameter(value: string): Wish {
  const [name = '', ...parameters] = value.toLowerCase().split(';');
  // An unescaped + arrives as a space.
  const type = name.trim().replace(' ', '+').replace(/^ttl$/, 'turtle');
  const wish = wishOf([/^[a-z]+$/.test(type) ? `text/${type}` : type, ...parameters].join(';'));
  return { ...wish, quality: wish.format === 'any' ? 0 : 1 };
}

/** Of several, the last one that is not blank counts. */
function valueOf(parameters: Parameters, wanted: '_format' | '_pretty'): string | undefined {
  return parameters.findLast(([name, value]) => name === wanted && value.trim() !== '')?.[1];
}

/** The `_format` and `_pretty` that count, as a link repeats them. `negotiate` must have accepted them. */
export function formattingInLink(parameters: Parameters): Parameters {
  const asked = valueOf(parameters, '_format');
  const format = asked === undefined ? undefined : wishOfParameter(asked).format;
  const values = { _format: format === 'turtle' ? 'ttl' : format, _pretty: valueOf(parameters, '_pretty') };
  return Object.entries(values).flatMap(([name, value]) => (value ? [[name, value] as const] : []));
}

function fits({ version }: Wish, { fhirVersion }: Edition): boolean {
  return version === undefined || version === shortVersion(fhirVersion);
}

function bestFormat(wishes: readonly Wish[], edition: Edition): Format | undefined {
  const named: Partial<Record<Format | 'any', number>> = {};
  for (const { format, quality } of wishes.filter((wish) => fits(wish, edition)))
    if (format) named[format] = Math.max(named[format] ?? 0, quality);
  // A named type goes before a wildcard of the same quality, and JSON wins other ties. Turtle must be named.
  const { any = 0, json = any * 0.999, xml = any * 0.999 } = named;
  const turtle = edition.mediaTypes.turtle === undefined ? 0 : (named.turtle ?? 0);
  const best = Math.max(json, xml, turtle);
  if (best === 0) return undefined;
  return best === json ? 'json' : best === xml ? 'xml' : 'turtle';
}

function notAcceptable(wishes: readonly Wish[], { edition, bases }: Offer): Problem {
  const named = ({ name, fhirVersion }: Edition): string => `FHIR ${shortVersion(fhirVersion)} (${name})`;
  const right = bases.find((base) => bestFormat(wishes, base.edition));
  const remedy = right
    ? `What you asked for is at the base ${right.url}, which answers in ${named(right.edition)}.`
    : 'Accept one of them.';
  const types = Object.values(edition.mediaTypes).join(' or ');
  return new Problem('format-unsupported', `This path answers in ${named(edition)}, as ${types}. ${remedy}`);
}

export function negotiate(accept: string | undefined, parameters: Parameters, offer: Offer): Presentation {
  const asked = valueOf(parameters, '_format');
  const pretty = valueOf(parameters, '_pretty') ?? 'false';
  if (pretty !== 'true' && pretty !== 'false') {
    throw new Problem('parameter-value', '_pretty must be true or false.');
  }
  const accepted = (accept?.trim() || '*/*').toLowerCase().split(',', 50).map(wishOf);
  // `_format` replaces the formats of Accept, but a client that reads only another edition must still be told.
  const preferred = asked === undefined ? undefined : wishOfParameter(asked);
  const wishes = preferred
    ? accepted.map(({ version }) => ({ ...preferred, version: preferred.version ?? version }))
    : accepted;
  const format = bestFormat(wishes, offer.edition);
  if (format === undefined) throw notAcceptable(wishes, offer);
  return { format, pretty: pretty === 'true' };
}
