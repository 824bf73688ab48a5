import type { Change } from '../../fhir/rest/draft.js';
import { sentInHeaders } from '../../fhir/rest/preconditions.js';
import { MOST_ENTRIES, readTransaction } from '../../fhir/rest/transaction.js';
import { OWN } from '../../fhir/urls.js';
import { prepareChange } from './changes.js';
import type { Provisioning } from './context.js';
import { history, read, search } from './reads.js';
import { SFM_PATH, SFM_TYPES, type SfmType, type Stored } from './resources.js';
import { searchSyntax, type SfmCriterion } from './search-parameters.js';
import type { SearchResult } from '../../fhir/rest/bundle.js';
import type { Item } from '../../lookup/release.js';
import type { Api, ApiRequest, Endpoint, Written } from '../endpoint.js';
import { storedItem } from './items.js';
import type { ResourcePage } from './pages.js';
import { readEntry, readStep, type SentStep } from './steps.js';

/** About how many resources a scan holds at once. */
const SCAN_SIZE = 100;

const DOCUMENTATION: Record<SfmType, string> = {
  Organization:
    "The instance's organisations. Creating one with an unknown SFM-id makes a new instance, with the user as its superuser.",
  Person:
    "The instance's superusers. A new one's number, name and age are checked in the population register.",
  Practitioner: "The instance's clinicians. Being one gives no access here.",
  Patient: "The instance's patients, once the caller's Organization is active.",
};

const REQUIREMENT = { scopes: ['sfm.provision'], user: true } as const;

async function changeOne(
  provisioning: Provisioning,
  request: ApiRequest,
  sent: Omit<SentStep, 'preconditions' | 'resource'>,
): Promise<Change<Written>> {
  const preconditions = sentInHeaders(request.headers);
  const change = await prepareChange(provisioning, {
    context: request.context,
    type: sent.type,
    canFound: sent.type === 'Organization' && sent.id === undefined,
    readSteps: async () => [
      readStep(provisioning, { ...sent, preconditions, resource: await request.body() }),
    ],
  });
  return async (trx) => {
    const { entries, changed } = await change(trx);
    return { item: entries[0]?.item, status: entries[0]?.status, changed };
  };
}

function sfmTransaction(provisioning: Provisioning): Api['transaction'] {
  return {
    documentation: `Create and update up to ${MOST_ENTRIES} resources, all or none`,
    requirement: REQUIREMENT,
    prepare: (request) =>
      prepareChange(provisioning, {
        context: request.context,
        canFound: true,
        async readSteps() {
          const entries = readTransaction(await request.body());
          await request.makeRoomFor(entries.length);
          return entries.map((entry) => readEntry(provisioning, entry));
        },
      }),
  };
}

function sfmEndpoint(provisioning: Provisioning, type: SfmType): Endpoint<SfmCriterion> {
  const item = (resource: Stored): Item => storedItem('sfm-read', resource, provisioning.base);
  const items = (page: ResourcePage): SearchResult<Item> => ({ ...page, matches: page.matches.map(item) });
  return {
    syntax: searchSyntax(type, provisioning.base, provisioning.numbers),
    documentation: DOCUMENTATION[type],
    profile: `${OWN}StructureDefinition/sfm-${type.toLowerCase()}`,
    requirement: REQUIREMENT,

    // A search that no index answers reads through the instance.
    sizeOf: ({ clauses }, { count }) =>
      clauses.some(({ anyOf }) => anyOf.some(({ matches }) => matches))
        ? Math.max(count, SCAN_SIZE)
        : undefined,
    search: ({ context }, parsed, page) => search(provisioning, context, type, parsed, page).then(items),
    read: ({ context }, id) => read(provisioning, context, type, id).then(item),
    vread: ({ context }, id, version) => read(provisioning, context, type, id, version).then(item),
    history: ({ context }, id, page) => history(provisioning, context, type, id, page).then(items),
    create: (request) => changeOne(provisioning, request, { method: 'POST', type }),
    update: (request, id) => changeOne(provisioning, request, { method: 'PUT', type, id }),
    conditionalUpdate: (request) =>
      changeOne(provisioning, request, { method: 'PUT', type, query: request.query }),
  };
}

export function sfmApi(provisioning: Provisioning): Api {
  return {
    path: SFM_PATH,
    name: 'Provisioning',
    description:
      'Organisations, superusers, clinicians and patients, set up after the model of SFM Datadeling.',
    endpoints: SFM_TYPES.map((type) => sfmEndpoint(provisioning, type)),
    transaction: sfmTransaction(provisioning),
  };
}
