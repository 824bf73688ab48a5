/** What each route takes and gives, as a schema. */
import { R4 } from '../editions/edition.js';
import type { Endpoint, FhirApi } from '../rest/endpoint.js';
import type { GuardTypes, Payload, Route } from '../rest/route.js';
import type { NamedResource, Schema, Schemas } from './schemas.js';

const OUTCOME: NamedResource = { type: 'OperationOutcome', name: 'OperationOutcome' };

const whole = (type: string): NamedResource => ({ type, name: type });

/** FHIR says what the usual interactions take and give. Any other route declares it. */
function payloadOf(route: Route): Payload {
  if (route.payload) return route.payload;
  if (!('interaction' in route)) return {};
  const own = [route.resourceType];
  switch (route.interaction) {
    case 'read':
    case 'vread':
      return { gives: own };
    case 'create':
    case 'update':
      return { takes: own, gives: own };
    case 'search-type':
    case 'history-instance':
      return { givesBundleOf: own };
    default:
      return {};
  }
}

export class Bodies {
  readonly #schemas: Schemas;
  readonly #apis: readonly FhirApi<GuardTypes>[];

  constructor(schemas: Schemas, apis: readonly FhirApi<GuardTypes>[]) {
    this.#schemas = schemas;
    this.#apis = apis;
  }

  /** A caller may send any of R4's elements. */
  request(route: Route): Schema {
    const { takes = [], transacts } = payloadOf(route);
    if (transacts) return this.#schemas.transaction('Transaction', 'request', transacts.map(whole));
    return this.#schemas.oneOf(takes.map(whole));
  }

  /** There is a table of elements for R4 alone. */
  response(route: Route): Schema {
    if ((route.edition ?? R4) !== R4) return this.#schemas.anyResource();
    const { gives = [], givesBundleOf, transacts } = payloadOf(route);
    if (transacts) return this.#schemas.transaction('TransactionResponse', 'response', transacts.map(whole));
    const api = this.#apis.find(({ path }) => route.path.startsWith(`${path}/`));
    const endpointOf = (type: string): Endpoint<GuardTypes> | undefined =>
      api?.endpoints.find(({ syntax }) => syntax.type === type);
    const named = (type: string): NamedResource => {
      const elements = endpointOf(type)?.elements;
      return { type, name: elements ? `${api?.name}${type}` : type, elements };
    };
    if (givesBundleOf === undefined) return this.#schemas.oneOf(gives.map(named));

    const included = givesBundleOf
      .flatMap((type) => endpointOf(type)?.syntax.revIncludes ?? [])
      .map((revInclude) => revInclude.slice(0, revInclude.indexOf(':')));
    const resources = [...new Set([...givesBundleOf, ...included])].map(named);
    return this.#schemas.bundle(`${api?.name}${givesBundleOf.join('')}Bundle`, [...resources, OUTCOME]);
  }

  refusal(route: Route): Schema {
    return (route.edition ?? R4) === R4 ? this.#schemas.resource(OUTCOME) : this.#schemas.anyResource();
  }
}
