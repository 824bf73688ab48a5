import { randomUUID } from 'node:crypto';
import type { RequestDetails } from '../audit/record.js';
import { RequestFacts } from '../audit/request-facts.js';

export const SERVICE_NAME = 'The service itself';

/** For the audit records of what the background does, which no caller has asked for. */
export function ownFacts(
  about: Pick<RequestDetails, 'interaction' | 'route' | 'organisation'>,
): RequestFacts {
  return new RequestFacts({
    ...about,
    requestId: randomUUID(),
    resourceType: 'List',
    clientId: 'service',
    clientName: SERVICE_NAME,
    scopes: [],
  });
}
