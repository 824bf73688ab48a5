/** What stands before and after every handler of personal data: token, rights, rate limit, and the one way out. */
import { authorise, type TokenRules } from '../access/authorise.js';
import { SCOPES, type Identity, type Scope } from '../access/caller.js';
import type { Capacity } from '../access/capacity.js';
import type { Authenticate } from '../access/helseid/authenticate.js';
import type { EntitlementOf } from '../access/organisations.js';
import type { OpenAllowance } from '../access/rate-limit.js';
import type { RationOf } from '../access/refusal-ration.js';
import { factsOfCaller } from '../access/request-context.js';
import { refuseNumberInUrl } from '../access/url-privacy.js';
import { numbersIn } from '../audit/numbers-in.js';
import type { Guard } from '../fhir/rest/app.js';
import { readForm, readResourceBody, type Form, type ResourceBody } from '../fhir/rest/body.js';
import type { Exchange } from '../fhir/rest/exchange.js';
import type { GuardedRoute } from '../fhir/rest/route.js';
import type { Parameters } from '../fhir/search/parse.js';
import type { Lookups } from '../lookup/context.js';
import { noteNamed } from '../lookup/named.js';
import { recordFailure, release, type WayOut } from '../lookup/release.js';
import type { NumberRules } from '../person/identity-number.js';
import { LIMITS } from '../platform/limits.js';
import { asProblem, Problem } from '../platform/problem.js';
import { inStep } from '../platform/tracing.js';
import type { ApiRequest, ApiTypes, CallerContext } from './endpoint.js';

export interface GuardParts extends WayOut {
  readonly publicUrl: string;
  readonly authenticate: Authenticate;
  readonly tokens: TokenRules;
  readonly entitlementOf: EntitlementOf;
  readonly openAllowance: OpenAllowance;
  readonly capacity: Capacity;
  readonly rationOf: RationOf;
  readonly lookups: Lookups;
  readonly numbers: NumberRules;
  readonly numberInUrl: 'refuse' | 'allow';
}

/** A long request must cost more than a short one: it is parsed, each id in it is looked up, and it may be stored. */
const BYTES_PER_POINT = 4096;
const NO_SCOPES: ReadonlySet<Scope> = new Set();

type Route = GuardedRoute<ApiTypes>;

/** A request whose token and proof hold. From here on, whatever happens to it is recorded. */
interface Verified extends Pick<CallerContext, 'facts' | 'allowance'> {
  readonly identity: Identity;
  /** Reads the form the first time that it is called. Rejects if it cannot be read. */
  readonly form: () => Promise<Form>;
  /** The same for a body that holds a resource. */
  readonly body: () => Promise<ResourceBody>;
}

/** The parameters in the URL, followed by those in the body of a search. */
async function readParameters({ interaction }: Route, { request, query }: Exchange): Promise<Form> {
  if (request.method !== 'POST' || interaction !== 'search-type') return { size: 0, parameters: query };
  const { size, parameters } = await readForm(request);
  return { size, parameters: [...query, ...parameters] };
}

/** A request without a valid token and proof is rejected here and not recorded, so a stranger cannot fill the disk. */
async function verify(parts: GuardParts, route: Route, exchange: Exchange): Promise<Verified> {
  const { request } = exchange;
  const identity = await parts.authenticate({
    authorization: request.headersDistinct.authorization ?? [],
    dpop: request.headersDistinct.dpop ?? [],
    method: request.method,
    url: parts.publicUrl + exchange.pathname,
  });
  exchange.caller = identity;
  const facts = factsOfCaller(identity, {
    requestId: exchange.id,
    interaction: route.interaction,
    resourceType: route.resourceType,
    route: `${request.method} ${route.path}`,
    networkAddress: request.ip,
  });
  const allowance = parts.openAllowance(identity, parts.entitlementOf(identity.organisation).ratePerMinute);
  let form: Promise<Form> | undefined;
  let body: Promise<ResourceBody> | undefined;
  return {
    identity,
    facts,
    allowance,
    form: () => (form ??= readParameters(route, exchange)),
    body: () => (body ??= readResourceBody(request)),
  };
}

/** A form that cannot be read is the handler's to refuse. */
function sentWith({ form }: Verified, exchange: Exchange): Promise<Parameters> {
  return form().then(
    ({ parameters }) => parameters,
    () => exchange.query,
  );
}

function pointsFor(bytes: number): number {
  return Math.ceil(bytes / BYTES_PER_POINT);
}

function pointsToRead(sent: Parameters): number {
  return Math.max(1, pointsFor(sent.reduce((sum, [name, value]) => sum + name.length + value.length, 0)));
}

/**
 * Waits for the body while the request has only a place in the small lane, so that a slow sender holds no scarcer one.
 * A body that cannot be read is the handler's to refuse.
 */
async function pointsForBody({ method, interaction }: Route, { form, body }: Verified): Promise<number> {
  if (method !== 'POST' && method !== 'PUT') return 0;
  return (interaction === 'search-type' ? form() : body()).then(
    ({ size }) => pointsFor(size),
    () => 0,
  );
}

async function noteWhomItNames(
  { lookups, numbers }: GuardParts,
  verified: Verified,
  exchange: Exchange,
  rules: { scopes: ReadonlySet<Scope>; mostIds?: number },
): Promise<boolean> {
  const sent = await sentWith(verified, exchange);
  return noteNamed(lookups, verified.facts, [['id', exchange.path.id ?? ''], ...sent], { numbers, ...rules });
}

/** Records a refusal or failure. Pass `scopes` if it came before the persons whom the request names were noted. */
function refuse(
  parts: GuardParts,
  verified: Verified,
  exchange: Exchange,
  problem: Problem,
  scopes?: ReadonlySet<Scope>,
): Promise<void> {
  // It has not paid for its ids to be looked up, so only one list's worth are.
  const rules = scopes && { scopes, mostIds: LIMITS.numbersPerSearch };
  const note =
    rules && (async (): Promise<void> => void (await noteWhomItNames(parts, verified, exchange, rules)));
  return recordFailure(parts, verified, problem, parts.rationOf(verified.identity, problem), note);
}

function authorisedRequest(
  parts: GuardParts,
  route: Route,
  exchange: Exchange,
  verified: Verified,
): ApiRequest {
  const { identity, facts, allowance } = verified;
  const entitlement = parts.entitlementOf(identity.organisation);
  const caller = authorise(identity, route.requirement, entitlement, parts.tokens);
  // The log tells on what basis data was given, so it leaves out a scope that the organisation has no right to.
  facts.note({ scopes: [...caller.scopes] });
  const share = parts.capacity.shareOf(caller.organisation);
  exchange.onWritten = (unread) => share.leave(unread);
  function stopIfAbandoned(): void {
    if (exchange.isAbandoned) throw new Problem('caller-gone', 'The connection was closed.');
  }
  const gateway = share.inTurns(entitlement.gateway, stopIfAbandoned);
  return {
    context: { principal: caller, gateway, facts, allowance, stopIfAbandoned },
    makeRoomFor: (resources) => share.enter(resources).then(stopIfAbandoned),
    path: exchange.path,
    query: exchange.query,
    headers: exchange.request.headers,
    // A next link holds what was found under the organisation's rights, so it ends when they change.
    callerKey: [
      caller.clientId,
      caller.organisation,
      caller.user?.number,
      caller.sfmClaims,
      ...SCOPES.filter((scope) => !entitlement.rights.has(scope)),
    ],
    parameters: async () => (await verified.form()).parameters,
    async body() {
      const resource = (await verified.body()).parse();
      for (const number of numbersIn(resource, facts.known)) facts.name(number);
      await allowance.chargeUpTo(facts.named.size);
      return resource;
    },
    require: (requirement) => void authorise(identity, requirement, entitlement, parts.tokens),
    payForStorage: (bytes) => allowance.chargeUpTo(pointsFor(bytes)),
    noteCriteria: (criteria) => facts.note({ criteria }),
  };
}

export function createGuard(parts: GuardParts): Guard<ApiTypes> {
  return {
    async answer(route, exchange) {
      // For the refusals that come before the form is read. It can hold a `_format` too.
      exchange.negotiateIfPossible();
      const verified = await inStep('verify', () => verify(parts, route, exchange));
      // Until the request's names are noted, a refusal must note them, under the scopes that hold so far.
      let unnoted: ReadonlySet<Scope> | undefined = NO_SCOPES;
      try {
        const request = authorisedRequest(parts, route, exchange, verified);
        const { scopes } = request.context.principal;
        unnoted = scopes;
        await request.makeRoomFor(1);
        const sent = await sentWith(verified, exchange);
        const points = pointsToRead(sent);
        const bodyPoints = await pointsForBody(route, verified);
        await request.makeRoomFor(points);
        await verified.allowance.chargeUpTo(Math.max(points, bodyPoints));
        unnoted = undefined;
        if (!(await noteWhomItNames(parts, verified, exchange, { scopes })))
          throw new Problem('too-many-values', 'The request has too many values. Split the search.');
        if (parts.numberInUrl === 'refuse') refuseNumberInUrl(exchange);
        exchange.negotiate(sent);
        request.context.stopIfAbandoned();
        const answer = await inStep('handle', () => route.handle(request));
        request.context.stopIfAbandoned();
        return await inStep('release', () => release(parts, verified, answer));
      } catch (error) {
        const problem = asProblem(error);
        await refuse(parts, verified, exchange, problem, unnoted);
        // Its places are held while it is recorded, which can be much work, and not during the pause.
        exchange.onWritten?.();
        if (problem.status === 429)
          await parts.capacity.paceRefusal(verified.identity.organisation, verified.identity.clientId);
        throw problem;
      } finally {
        exchange.replyHeaders = verified.allowance.headers();
      }
    },

    // A wrong method is refused whoever asks. An attempt by a verified caller, such as a delete, is also recorded.
    async noteRefusal(route, exchange, problem) {
      const verified = await verify(parts, { ...route, interaction: 'operation' }, exchange).catch(
        () => undefined,
      );
      if (verified) await refuse(parts, verified, exchange, problem, NO_SCOPES);
    },
  };
}
