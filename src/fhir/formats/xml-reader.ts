/**
 * Turns FHIR XML into FHIR JSON. Anything that has no place in the JSON is reported as a fault, so that
 * nothing is dropped silently. The values are checked afterwards, by validation.
 */
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import {
  childrenOf,
  elementsOfType,
  hasDefinition,
  isPrimitive,
  isResourceType,
  type ElementDefinition,
} from '../editions/definitions.js';
import { attributesOf, elementNamed, type Elements, type JsonObject } from '../editions/element-names.js';
import { Faults, tooDeep } from '../validation/faults.js';
import { isNumeric } from '../validation/primitives.js';
import { STRICT_XML, XHTML } from '../validation/xhtml.js';
import { readNumberLiteral } from './decimals.js';

const FHIR = 'http://hl7.org/fhir';
const XMLNS = 'http://www.w3.org/2000/xmlns/';
const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

interface XmlElement {
  readonly name: string;
  readonly namespace: string;
  readonly attributes: readonly (readonly [name: string, value: string])[];
  readonly children: XmlElement[];
  hasText?: boolean;
  /** A narrative, exactly as it was written. */
  source?: string;
}

function elementOf({ local, uri, attributes }: SaxesTagNS): XmlElement {
  const content = Object.values(attributes).filter(
    (each) => each.uri !== XMLNS && !(each.uri === XSI && each.local === 'schemaLocation'),
  );
  return {
    name: local,
    namespace: uri,
    attributes: content.map(({ name, value }) => [name, value]),
    children: [],
  };
}

function parse(text: string): XmlElement | undefined {
  const parser = new SaxesParser(STRICT_XML);
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  /** Where the open narrative began, and how many of its elements are open. */
  const narrative = { start: 0, depth: 0 };

  parser.on('error', () => {
    const where = `at line ${parser.line}, column ${parser.column}`;
    throw new Problem('body-not-xml', `The body is not well-formed XML, ${where}.`);
  });
  parser.on('doctype', () => {
    throw new Problem('body-doctype', 'FHIR XML must not have a DOCTYPE. Remove it.');
  });
  parser.on('xmldecl', ({ encoding = 'utf-8' }) => {
    if (!/^utf-?8$/i.test(encoding))
      throw new Problem('body-encoding', 'Encode and declare the XML as UTF-8.');
  });
  parser.on('opentag', (tag) => {
    if (narrative.depth > 0) {
      if (++narrative.depth > LIMITS.bodyDepth) throw tooDeep();
      return;
    }
    const element = elementOf(tag);
    open.at(-1)?.children.push(element);
    root ??= element;
    if (open.push(element) > LIMITS.bodyDepth + 1) throw tooDeep();
    if (tag.uri === XHTML)
      Object.assign(narrative, { start: text.lastIndexOf('<', parser.position - 1), depth: 1 });
  });
  parser.on('closetag', () => {
    if (narrative.depth > 0 && --narrative.depth > 0) return;
    const element = open.pop();
    if (element?.namespace === XHTML) element.source = text.slice(narrative.start, parser.position);
  });
  const onText = (content: string): void => {
    const element = open.at(-1);
    if (element && /[^ \t\r\n]/.test(content)) element.hasText = true;
  };
  parser.on('text', onText);
  parser.on('cdata', onText);

  parser.write(text).close();
  return root;
}

/** Text that is not a valid boolean or number stays a string, so that validation reports it with its path. */
function typedValue(type: string, text: string): unknown {
  if (type === 'boolean' && (text === 'true' || text === 'false')) return text === 'true';
  if (!isNumeric(type) || !/^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(text)) return text;
  return readNumberLiteral(text);
}

function isResource({ name, namespace }: XmlElement): boolean {
  return namespace === FHIR && isResourceType(name);
}

function depthOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  return 1 + Object.values(value).reduce((most: number, each) => Math.max(most, depthOf(each)), 0);
}

export function fromXml(text: string): unknown {
  const faults = new Faults('resource-invalid');

  function resourceOf(xml: XmlElement, path: string): JsonObject {
    // A resource that is not in the table is refused later for its type, so its content is not read.
    if (!hasDefinition(xml.name)) return { resourceType: xml.name };
    return { resourceType: xml.name, ...objectOf(xml, elementsOfType(xml.name), [], path) };
  }

  function objectOf(
    xml: XmlElement,
    elements: Elements,
    attributes: readonly string[],
    path: string,
  ): JsonObject {
    const json: JsonObject = {};
    if (xml.hasText) faults.add(path, 'holds text. In FHIR XML a value stands in the attribute "value".');
    for (const [name, value] of xml.attributes) {
      if (attributes.includes(name)) json[name] = value;
      else faults.add(path, 'has an attribute that FHIR XML does not allow there.');
    }

    const found = new Map<ElementDefinition, XmlElement[]>();
    for (const child of xml.children) {
      const element = elementNamed(elements, child.name);
      const namespace = element?.type === 'xhtml' ? XHTML : FHIR;
      if (element === undefined) faults.addUnknown(path, child.name);
      else if (attributes.includes(child.name)) faults.add(`${path}.${child.name}`, 'must be an attribute.');
      else if (child.namespace !== namespace)
        faults.add(`${path}.${child.name}`, `must be in the namespace ${namespace}.`);
      else if (!found.get(element)?.push(child)) found.set(element, [child]);
    }

    for (const [element, children] of found) {
      const { name, repeats } = element;
      if (!repeats && children.length > 1) faults.add(`${path}.${name}`, 'may be given only once.');
      const read = children.map((child, index) =>
        valueAndTwin(child, element, repeats ? `${path}.${name}[${index}]` : `${path}.${name}`),
      );
      for (const [side, key] of [name, `_${name}`].entries()) {
        const values = read.map((pair) => pair[side] ?? null);
        if (values.some((value) => value !== null)) json[key] = repeats ? values : values[0];
      }
    }
    return json;
  }

  /** The twin holds a primitive's id and extensions, which JSON keeps under a second key: `_birthDate`. */
  function valueAndTwin(xml: XmlElement, element: ElementDefinition, path: string): [unknown?, JsonObject?] {
    const { type } = element;
    if (type === 'xhtml') return [xml.source];
    if (type === 'Resource') {
      const [inner, another] = xml.children;
      if (inner && isResource(inner) && !another && !xml.hasText && xml.attributes.length === 0)
        return [resourceOf(inner, path)];
      faults.add(path, 'must hold one resource and nothing else.');
      return [];
    }
    if (!isPrimitive(element)) return [objectOf(xml, childrenOf(element), attributesOf(type), path)];

    const { value, ...twin } = objectOf(xml, elementsOfType('Element'), ['id', 'value'], path);
    if (typeof value !== 'string') return [undefined, twin];
    return [typedValue(type, value), Object.keys(twin).length > 0 ? twin : undefined];
  }

  const root = parse(text);
  if (root === undefined || !isResource(root))
    throw new Problem('body-not-resource', `The root element must be a resource, in the namespace ${FHIR}.`);
  const resource = resourceOf(root, root.name);
  faults.throwIfAny();
  // The depth limit applies to the JSON form, where a list is a level too, so that a client can send that
  // form back.
  if (depthOf(resource) > LIMITS.bodyDepth) throw tooDeep();
  return resource;
}
