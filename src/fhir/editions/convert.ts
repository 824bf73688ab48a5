/** Copies an R4 resource, and applies an edition's rules to each part of it. Nothing is changed in place. */
import type { FhirResource } from 'fhir/r4.js';
import { childrenOf, elementsOfType, isPrimitive, type ElementDefinition } from './definitions.js';
import { elementNamed, pathInside, type Elements, type JsonObject as Json } from './element-names.js';

/** Gets a copy that it may change. It runs before the parts inside are converted, so it reads and writes R4's forms. */
export type Rule = (json: Json, path: string) => void;

/** By the name of a type, such as `Identifier`, or the path of an element that is defined in place, such as `Patient.link`. */
export type Rules = Readonly<Record<string, readonly Rule[]>>;

/** A key that R4 lacks is one that a rule has added, and is copied as it is. */
function convertElement(original: Json, path: string, elements: Elements, rules: Rules): Json {
  const json = { ...original };
  for (const rule of rules[path] ?? []) rule(json, path);
  for (const [key, value] of Object.entries(json)) {
    if (typeof value !== 'object' || value === null) continue;
    const element = elementNamed(elements, key.startsWith('_') ? key.slice(1) : key);
    if (element === undefined) continue;
    const one = (item: unknown): unknown =>
      typeof item === 'object' && item !== null ? convertChild(item as Json, path, element, rules) : item;
    json[key] = Array.isArray(value) ? value.map(one) : one(value);
  }
  return json;
}

function convertChild(json: Json, parent: string, element: ElementDefinition, rules: Rules): Json {
  if (element.type === 'Resource') return convertResource(json, rules);
  if (isPrimitive(element)) return convertElement(json, 'Element', elementsOfType('Element'), rules);
  return convertElement(json, pathInside(parent, element), childrenOf(element), rules);
}

function convertResource(json: Json, rules: Rules): Json {
  const type = String(json.resourceType);
  return convertElement(json, type, elementsOfType(type), rules);
}

export function converter(rules: Rules): (resource: FhirResource) => object {
  return (resource) => convertResource(resource as unknown as Json, rules);
}
