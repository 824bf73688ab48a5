/**
 * Turns FHIR JSON into Turtle as R4 has it: https://hl7.org/fhir/R4/rdf.html. R5 changed the format.
 * The resource must be valid, since a key that R4 does not have is left out.
 */
import type { Bundle, BundleEntry, FhirResource } from 'fhir/r4.js';
import {
  DataFactory,
  Writer,
  type BlankTriple,
  type NamedNode,
  type Quad_Object,
  type Quad_Subject,
} from 'n3';
import { mapInTurns } from '../../platform/turns.js';
import { childrenOf, elementsOfType, isPrimitive, type ElementDefinition } from '../editions/definitions.js';
import {
  occurrencesOf,
  pathInside,
  presentIn,
  type Elements,
  type JsonObject as Json,
  type Occurrence,
} from '../editions/element-names.js';
import { A, fhir, iriOf, literalOf, predicateOf, PREFIXES, targetOf } from './turtle-terms.js';

export interface TurtleOptions {
  /** The URL that ids and relative references belong to. Without it, a resource has no name and links to nothing. */
  readonly base?: string;
  readonly pretty: boolean;
}

/** Turns elements into the properties of a node. What is inside them becomes blank nodes, written in place. */
class Describer {
  readonly #writer: Writer;
  readonly #base: string | undefined;

  constructor(writer: Writer, base: string | undefined) {
    this.#writer = writer;
    this.#base = base;
  }

  resource(resource: object): BlankTriple[] {
    const json = resource as Json;
    const type = String(json.resourceType);
    return [{ predicate: A, object: fhir(type) }, ...this.elements(json, type, elementsOfType(type))];
  }

  /** `path` is that of the type, or of the element, that has these children. */
  elements(json: Json, path: string, elements: Elements): BlankTriple[] {
    return presentIn(json, elements).flatMap((element) => {
      const predicate = predicateOf(path, element.name);
      return occurrencesOf(json, element).map((occurrence, index) => ({
        predicate,
        // A narrative is the one value that has no node of its own.
        object:
          element.type === 'xhtml'
            ? literalOf('string', occurrence.value)
            : this.node(this.#inside(path, element, occurrence), element.repeats ? index : undefined),
      }));
    });
  }

  /** RDF has no order, so an item of a list says its place. */
  node(properties: BlankTriple[], index?: number): Quad_Object {
    const place =
      index === undefined ? [] : [{ predicate: fhir('index'), object: literalOf('integer', index) }];
    return this.#writer.blank([...place, ...properties]);
  }

  #inside(parent: string, element: ElementDefinition, { value, twin }: Occurrence): BlankTriple[] {
    if (isPrimitive(element)) {
      return [
        ...(value === undefined
          ? []
          : [{ predicate: fhir('value'), object: literalOf(element.type, value) }]),
        ...(twin ? this.elements(twin, 'Element', elementsOfType('Element')) : []),
      ];
    }
    const json = value as Json;
    if (element.type === 'Resource') return this.resource(json);
    const target = element.type === 'Reference' ? targetOf(json.reference, this.#base) : undefined;
    return [
      ...(target ? [{ predicate: fhir('link'), object: target }] : []),
      ...this.elements(json, pathInside(parent, element), childrenOf(element)),
    ];
  }
}

/** The versions in a history share a `fullUrl`, and would run together if they were named by it. */
function nameOfEntry({ type }: Bundle, { fullUrl, resource }: BundleEntry): NamedNode | undefined {
  if (fullUrl === undefined) return undefined;
  return iriOf(type === 'history' ? `${fullUrl}/_history/${resource?.meta?.versionId}` : fullUrl);
}

/** n3 gives every line the same margin. A line break in a value is always escaped, so the lines show the nesting. */
function indented(text: string): string {
  let depth = 0;
  const lines = text.split('\n').map((line) => {
    if (line.startsWith(']')) depth--;
    const margin = depth > 0 || line.startsWith(']') ? '  '.repeat(depth + 2) : undefined;
    if (line.endsWith('[')) depth++;
    return margin === undefined ? line : margin + line.trimStart();
  });
  return lines.join('\n');
}

/** A long Bundle is written in turns, so that it holds nobody else up. */
export async function toTurtle(resource: FhirResource, { base, pretty }: TurtleOptions): Promise<Buffer> {
  let unsent = '';
  const writer = new Writer(
    { write: (text: string) => (unsent += text) },
    { prefixes: PREFIXES, end: false },
  );
  const describe = new Describer(writer, base);

  function write(subject: Quad_Subject, properties: BlankTriple[]): void {
    for (const { predicate, object } of properties) writer.addQuad(subject, predicate, object);
  }

  function takeWritten(): Buffer {
    const bytes = Buffer.from(pretty ? indented(unsent) : unsent);
    unsent = '';
    return bytes;
  }

  const { resourceType, id } = resource;
  const root =
    (id === undefined ? undefined : targetOf(`${resourceType}/${id}`, base)) ?? DataFactory.blankNode('root');
  const bundle = resourceType === 'Bundle' ? resource : undefined;
  const own = describe.resource(bundle ? { ...bundle, entry: undefined } : resource);
  write(root, own.toSpliced(1, 0, { predicate: fhir('nodeRole'), object: fhir('treeRoot') }));

  const entryElements = elementsOfType('Bundle').find(({ name }) => name === 'entry')?.children ?? [];
  const taken = new Set([root.value]);
  const entries = await mapInTurns(bundle?.entry ?? [], (entry, index) => {
    const name = bundle && nameOfEntry(bundle, entry);
    const subject = name && !taken.has(name.value) ? name : DataFactory.blankNode(`entry${index}`);
    taken.add(subject.value);
    const properties = describe.elements({ ...entry, resource: undefined }, 'Bundle.entry', entryElements);
    if (entry.resource) properties.push({ predicate: fhir('Bundle.entry.resource'), object: subject });
    writer.addQuad(root, fhir('Bundle.entry'), describe.node(properties, index));
    if (entry.resource) write(subject, describe.resource(entry.resource));
    return takeWritten();
  });
  writer.end();
  return Buffer.concat([...entries, takeWritten()]);
}
