/**
 * Turns FHIR JSON into FHIR XML. The resource must be valid, since a key that R4 does not have is left out.
 * The `fhir` package's converter is not used: it drops some value types, loses tabs, and is slow on a long
 * Bundle.
 */
import { childrenOf, elementsOfType, isPrimitive, type ElementDefinition } from '../editions/definitions.js';
import {
  attributesOf,
  occurrencesOf,
  presentIn,
  type Elements,
  type JsonObject as Json,
} from '../editions/element-names.js';
import { digitsOf } from './decimals.js';

/** Tabs and line breaks are escaped too, since a parser turns them into spaces inside an attribute. */
const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

function attribute(name: string, value: unknown): string {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return '';
  return ` ${name}="${(digitsOf(value) ?? String(value)).replace(/[&<>"\t\n\r]/g, (character) => ESCAPES[character] ?? '')}"`;
}

/** `elementsOf` gives the elements of a resource type, where they are not R4's. */
export function toXml(resource: object, pretty: boolean, elementsOf = elementsOfType): string {
  const newline = (depth: number): string => (pretty ? `\n${'  '.repeat(depth)}` : '');

  function tag(name: string, attributes: string, content: string, depth: number): string {
    const start = `${newline(depth)}<${name}${attributes}`;
    return content === '' ? `${start}/>` : `${start}>${content}${newline(depth)}</${name}>`;
  }

  function resourceTag(json: Json, namespace: string, depth: number): string {
    const type = String(json.resourceType);
    return tag(type, namespace, children(json, elementsOf(type), [], depth + 1), depth);
  }

  function children(json: Json, elements: Elements, attributes: readonly string[], depth: number): string {
    let xml = '';
    for (const element of presentIn(json, elements)) {
      if (attributes.includes(element.name)) continue;
      for (const { value, twin } of occurrencesOf(json, element)) xml += child(element, value, twin, depth);
    }
    return xml;
  }

  function child(element: ElementDefinition, value: unknown, twin: unknown, depth: number): string {
    const { name, type } = element;
    // A narrative is written unescaped, since it is XHTML that was checked when it was stored.
    if (type === 'xhtml') return newline(depth) + String(value);
    if (type === 'Resource') return tag(name, '', resourceTag(value as Json, '', depth + 1), depth);
    const primitive = isPrimitive(element);
    const json = ((primitive ? twin : value) ?? {}) as Json;
    const asAttributes = attributesOf(type);
    const attributes =
      asAttributes.map((key) => attribute(key, json[key])).join('') +
      (primitive ? attribute('value', value) : '');
    const elements = primitive ? elementsOfType('Element') : childrenOf(element);
    return tag(name, attributes, children(json, elements, asAttributes, depth + 1), depth);
  }

  const root = resourceTag(resource as Json, ' xmlns="http://hl7.org/fhir"', 0);
  return `<?xml version="1.0" encoding="UTF-8"?>${root}`;
}
