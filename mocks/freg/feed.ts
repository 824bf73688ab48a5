import { json, type MockRequest, type Reply } from '../common/http.js';
import type { RegisterEvent } from '../register/event-log.js';
import type { Feed } from '../register/feed.js';
import { errorReply, Refusal } from './errors.js';
import type { FregPackage } from './packages.js';

/** Stands for the id of a document in the archive, which this mock does not serve. */
const documentId = (kind: string, sequence: number): string => kind + sequence.toString(16).padStart(31, '0');

function itemOf({ sequence, number, type, time, flaw }: RegisterEvent, rights: FregPackage): unknown {
  if (flaw === 'not-an-object') return null;
  return {
    sekvensnummer: flaw === 'no-sequence' ? 'ukjent' : sequence,
    hendelse: {
      folkeregisteridentifikator: flaw === 'no-person' ? undefined : number,
      hendelsetype: type,
      ...(rights.hasLegalBasis && {
        hendelsesdokument: documentId('a', sequence),
        persondokument: type === 'personErOpphoertSomDublett' ? undefined : documentId('b', sequence),
      }),
      ajourholdstidspunkt: time,
    },
  };
}

export function feedPage(feed: Feed, { url, headers }: MockRequest, rights: FregPackage): Reply {
  const first = url.searchParams.get('seq') ?? '';
  if (!/^\d{1,15}$/.test(first)) throw new Refusal(400, 'seq must be a sequence number.');
  const page = feed.page(Number(first));
  if (page === 'down') return errorReply(503);
  if (page === 'too-old') return errorReply(406, 'Events are kept for 36 months.');
  if (page === 'refused') return errorReply(400, 'seq is after the latest event.');
  if (page === 'not-found')
    return json(404, { httpStatus: 404, code: 'FREG-404', message: 'No events.', feilreferanse: '0' });
  const etag = `"${first}-${page.at(-1)?.sequence ?? 0}"`;
  if (headers['if-none-match'] === etag) return { status: 304, headers: { etag }, body: '' };
  const items = page.map((event) => itemOf(event, rights));
  return json(200, items, { etag });
}
