/** Writes a reply as text. A long Bundle is written a few entries at a time, so that it holds nobody else up. */
import type { Bundle, FhirResource } from 'fhir/r4.js';
import { chunks } from '../../platform/concurrency.js';
import { mapInTurns } from '../../platform/turns.js';
import { TURTLE, type Edition } from '../editions/edition.js';
import { toJson } from '../formats/decimals.js';
import { toTurtle } from '../formats/turtle-writer.js';
import { toXml } from '../formats/xml-writer.js';
import type { Offer, Presentation } from './negotiate.js';
import type { Reply } from './route.js';

/** Shorter Bundles are written in one go. */
const LONG = 40;
const ENTRIES_AT_ONCE = 2;

export interface Body {
  readonly type: string;
  readonly bytes: Buffer;
}

/** Where the entries start in a Bundle that has nothing else, and where they end in any Bundle of ours. */
const ENTRIES = {
  json: {
    start: (text: string) => text.indexOf('[') + 1,
    end: (text: string) => text.lastIndexOf('}', text.lastIndexOf(']')) + 1,
    separator: ',',
  },
  xml: {
    start: (text: string) => text.indexOf('>', text.indexOf('<Bundle')) + 1,
    end: (text: string) => text.lastIndexOf('</entry>') + '</entry>'.length,
    separator: '',
  },
};

function textOf(resource: FhirResource, { format, pretty }: Presentation, edition: Edition): string {
  const converted = edition.fromR4(resource);
  return format === 'xml' ? toXml(converted, pretty, edition.elementsOf) : toJson(converted, pretty);
}

/** Writes the Bundle with its first entries, and puts the others in after them. `entry` must be its last element. */
async function longBundle(bundle: Bundle, presentation: Presentation, edition: Edition): Promise<Buffer> {
  const { start, end, separator } = presentation.format === 'xml' ? ENTRIES.xml : ENTRIES.json;
  const [first, ...others] = chunks(bundle.entry ?? [], ENTRIES_AT_ONCE);
  const frame = textOf({ ...bundle, entry: first }, presentation, edition);
  const middle = await mapInTurns(others, (entry) => {
    const text = textOf({ resourceType: 'Bundle', entry } as Bundle, presentation, edition);
    return Buffer.from(separator + text.slice(start(text), end(text)));
  });
  return Buffer.concat([
    Buffer.from(frame.slice(0, end(frame))),
    ...middle,
    Buffer.from(frame.slice(end(frame))),
  ]);
}

/** `undefined` for a reply without a body. */
export async function serialise(
  { json, resource }: Reply,
  presentation: Presentation,
  { edition, bases }: Offer,
): Promise<Body | undefined> {
  if (json)
    return {
      type: 'application/json',
      bytes: Buffer.from(JSON.stringify(json, null, presentation.pretty ? 2 : undefined)),
    };
  if (resource === undefined) return undefined;
  const { format, pretty } = presentation;
  if (format === 'turtle') {
    const base = bases.find((each) => each.edition === edition)?.url;
    return { type: TURTLE, bytes: await toTurtle(resource, { base, pretty }) };
  }
  const type = edition.mediaTypes[format];
  if (resource.resourceType === 'Bundle' && (resource.entry?.length ?? 0) > LONG)
    return { type, bytes: await longBundle(resource, presentation, edition) };
  return { type, bytes: Buffer.from(textOf(resource, presentation, edition)) };
}
