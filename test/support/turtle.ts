/** Reads Turtle back into a tree, with another parser than our writer's library and without our table of FHIR's types. */
import { setFlagsFromString } from 'node:v8';
import { parse } from 'oxigraph';
import { expect } from 'vitest';

// Oxigraph is WebAssembly. Node 20 can abort when it undoes the optimisation of a function with such a call inlined.
setFlagsFromString('--no-turbo-inline-js-wasm-calls');

const FHIR = 'http://hl7.org/fhir/';
const NUMBER = /#(decimal|double|\w*[iI]nteger)$/;

interface Term {
  termType: string;
  value: string;
  datatype?: string;
}

const shortName = (iri: string) => iri.replace(FHIR, '').replace(/.*#/, '');

/** The triples of each subject, as pairs of a short predicate and an object. */
export function graphOf(text: string) {
  const graph = new Map<string, [predicate: string, object: Term][]>();
  for (const { subject, predicate, object } of parse(text, { format: 'text/turtle' })) {
    const [key, { termType, value }] = [subject.value, object];
    const datatype = object.termType === 'Literal' ? object.datatype.value : undefined;
    if (!graph.has(key)) graph.set(key, []);
    graph.get(key).push([shortName(predicate.value), { termType, value, datatype }]);
  }
  const roots = [...graph.keys()].filter((key) => graph.get(key).some(([name]) => name === 'nodeRole'));
  expect(roots).toHaveLength(1);
  return { graph, root: roots[0] };
}

function valueOf({ value, datatype }) {
  return datatype.endsWith('#boolean') ? value === 'true' : NUMBER.test(datatype) ? Number(value) : value;
}

/** Gives what `withTwinsMerged` makes of the same resource in JSON. Fails on a triple that is no part of it. */
export function fromTurtle(text: string) {
  const { graph, root } = graphOf(text);

  function read(subject: string) {
    const triples = graph.get(subject) ?? [];
    graph.delete(subject);
    const node = Object.create(null);
    let index, link;
    for (const [predicate, object] of triples) {
      const name = predicate.split('.').at(-1);
      if (predicate === 'type') node.resourceType = shortName(object.value);
      else if (predicate === 'index') index = valueOf(object);
      else if (predicate === 'link') link = object.value;
      else if (object.termType === 'Literal') node[name] = valueOf(object);
      else if (predicate !== 'nodeRole') {
        const child = read(object.value);
        const [host, key] = child.index === undefined ? [node, name] : [(node[name] ??= []), child.index];
        if (key in host) throw new Error(`${predicate} stands twice`);
        host[key] = child.value;
      }
    }
    if (link !== undefined && !link.endsWith(node.reference)) throw new Error(`${link} is not the reference`);
    const isPlain = triples.some(([name]) => name === 'value') && Object.keys(node).length === 1;
    return { index, value: isPlain ? node.value : node };
  }

  const { value } = read(root);
  expect([...graph.keys()]).toEqual([]);
  return value;
}

/** JSON keeps a primitive's extensions under a twin key, such as `_gender`. Turtle and XML keep them with the value. */
export function withTwinsMerged(json) {
  if (typeof json !== 'object') return json;
  const merged = (value, twin) =>
    twin ? { value: value ?? undefined, ...withTwinsMerged(twin) } : withTwinsMerged(value);
  return Object.fromEntries(
    Object.keys(json).map((key) => {
      const name = key.replace(/^_/, '');
      const [value, twin] = [json[name], json[`_${name}`]];
      const list = value ?? twin;
      return [
        name,
        Array.isArray(list) ? list.map((_, at) => merged(value?.[at], twin?.[at])) : merged(value, twin),
      ];
    }),
  );
}
