/**
 * Turns FHIR JSON into FHIR XML. The resource must be valid, since a key that R4 does not have is left out.
 * The `fhir` package's converter is not used: it drops some value types, loses tabs, and is slow on a long
 * Bundle.
 */
import type { FhirResource } from 'fhir/r4.js';
import { childrenOf, elementsOfType, isPrimitive, type ElementDefinition } from '../editions/definitions.js';
import { attributesOf, type Elements, type JsonObject as Json } from '../editions/element-names.js';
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

const positions = new WeakMap<Elements, Map<string, number>>();

/**
 * The elements that an object has, in XML's order. It goes by the object's keys, since these are far fewer.
 */
function presentIn(json: Json, elements: Elements): ElementDefinition[] {
  const byName = positions.get(elements) ?? new Map(elements.map(({ name }, index) => [name, index]));
  positions.set(elements, byName);
  const indexes = new Set<number>();
  for (const [key, value] of Object.entries(json)) {
    const index = value === undefined ? undefined : byName.get(key.startsWith('_') ? key.slice(1) : key);
    if (index !== undefined) indexes.add(index);
  }
  return [...indexes].sort((a, b) => a - b).flatMap((index) => elements[index] ?? []);
}

export function toXml(resource: FhirResource, pretty: boolean): string {
  const newline = (depth: number): string => (pretty ? `\n${'  '.repeat(depth)}` : '');

  function tag(name: string, attributes: string, content: string, depth: number): string {
    const start = `${newline(depth)}<${name}${attributes}`;
    return content === '' ? `${start}/>` : `${start}>${content}${newline(depth)}</${name}>`;
  }

  function resourceTag(json: Json, namespace: string, depth: number): string {
    const type = String(json.resourceType);
    return tag(type, namespace, children(json, elementsOfType(type), [], depth + 1), depth);
  }

  function children(json: Json, elements: Elements, attributes: readonly string[], depth: number): string {
    let xml = '';
    for (const element of presentIn(json, elements)) {
      if (attributes.includes(element.name)) continue;
      const values = [json[element.name]].flat();
      // JSON keeps a primitive's id and extensions under a twin key, such as `_birthDate`.
      const twins = [json[`_${element.name}`]].flat();
      for (let i = 0; i < Math.max(values.length, twins.length); i++)
        xml += child(element, values[i], twins[i], depth);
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

  const root = resourceTag(resource as unknown as Json, ' xmlns="http://hl7.org/fhir"', 0);
  return `<?xml version="1.0" encoding="UTF-8"?>${root}`;
}
