/** The names and literals of R4's RDF. Whatever a register or a caller wrote becomes a literal, or a checked IRI. */
import { DataFactory, type Literal, type NamedNode } from 'n3';
import { isResourceType } from '../editions/definitions.js';
import { digitsOf } from './decimals.js';

export const PREFIXES = { fhir: 'http://hl7.org/fhir/', xsd: 'http://www.w3.org/2001/XMLSchema#' };
export const A = DataFactory.namedNode('http://www.w3.org/1999/02/22-rdf-syntax-ns#type');

export function fhir(name: string): NamedNode {
  return DataFactory.namedNode(PREFIXES.fhir + name);
}

const OF_RESOURCE = new Set(['id', 'meta', 'implicitRules', 'language']);
const OF_DOMAIN_RESOURCE = new Set(['text', 'contained', 'extension', 'modifierExtension']);
const QUANTITIES = new Set(['Age', 'Count', 'Distance', 'Duration']);

function definingType(path: string, name: string): string {
  if (isResourceType(path))
    return OF_RESOURCE.has(name) ? 'Resource' : OF_DOMAIN_RESOURCE.has(name) ? 'DomainResource' : path;
  if (name === 'id' || name === 'extension') return 'Element';
  if (name === 'modifierExtension') return 'BackboneElement';
  return QUANTITIES.has(path) ? 'Quantity' : path;
}

/** An element is named by the type that defines it, so an inherited one is `Resource.id` and not `Person.id`. */
export function predicateOf(path: string, name: string): NamedNode {
  return fhir(`${definingType(path, name)}.${name}`);
}

const DATATYPES = new Map([
  ['base64Binary', 'base64Binary'],
  ['boolean', 'boolean'],
  ['instant', 'dateTime'],
  ['integer', 'integer'],
  ['positiveInt', 'positiveInteger'],
  ['time', 'time'],
  ['unsignedInt', 'nonNegativeInteger'],
]);
const DATE_BY_LENGTH = new Map([
  ['1985'.length, 'gYear'],
  ['1985-03'.length, 'gYearMonth'],
  ['1985-03-14'.length, 'date'],
]);

function datatypeOf(type: string, text: string): string | undefined {
  if (type === 'date' || type === 'dateTime') return DATE_BY_LENGTH.get(text.length) ?? 'dateTime';
  // xsd:decimal has no exponent.
  if (type === 'decimal') return /e/i.test(text) ? 'double' : 'decimal';
  return DATATYPES.get(type);
}

/** `type` is the name of a FHIR primitive. */
export function literalOf(type: string, value: unknown): Literal {
  const text = digitsOf(value) ?? String(value);
  const datatype = datatypeOf(type, text);
  return DataFactory.literal(text, datatype && DataFactory.namedNode(PREFIXES.xsd + datatype));
}

const PLAIN_URL = /^https?:\/\/([\w.-]+|\[[\da-f:]+\])(:\d+)?\/([\w./~!$&'()*+,;=:@-]|%[\da-f]{2})*$/i;
const UUID_URN = /^urn:uuid:[\da-f-]{36}$/;

/** n3 writes an IRI as it is given, so one with `>` in it could add triples. Only plain ones are let through. */
export function iriOf(url: string): NamedNode | undefined {
  const isPlain = UUID_URN.test(url) || (url.length <= 2000 && PLAIN_URL.test(url) && URL.canParse(url));
  return isPlain ? DataFactory.namedNode(url) : undefined;
}

/** What a reference leads to, if it can be named. */
export function targetOf(reference: unknown, base: string | undefined): NamedNode | undefined {
  if (typeof reference !== 'string') return undefined;
  const isRelative = /^[A-Z][A-Za-z]+\/[^/]+(\/_history\/[^/]+)?$/.test(reference);
  return iriOf(isRelative && base !== undefined ? `${base}/${reference}` : reference);
}
