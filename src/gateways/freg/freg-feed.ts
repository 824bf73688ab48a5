/** FREG's feed. Each rights package has its own, with its own numbering. */
import { z } from 'zod';
import { bodyReader } from '../answers.js';
import type { Feed } from '../feed.js';
import { fieldsOf, hintsOf, pagedFeed, sequenceNumber, type FeedItem } from '../paged-feed.js';
import type { HttpAnswer } from '../register-client.js';
import { isNotFound, isOwnError } from './errors.js';

// `personErOppdatert` and `endringIPerson` can stand for any type, so they are left unknown.
const hintOf = hintsOf({
  protection: ['endringIAdressebeskyttelse'],
  identity: [
    'endringIIdentifikasjonsnummer',
    'endringIFalskIdentitet',
    'personErOpphoert',
    'personErOpphoertSomDublett',
    'personErViderefoertSomGjeldendeVedSammenslaaing',
    'personErEndretVedSplitting',
    'personErGjenopprettetVedSplitting',
  ],
  death: ['personErDoed', 'personErReaktivert', 'endringIDoedsfall'],
  routine: [
    'personErOpprettet',
    'personErBosatt',
    'personErInaktiv',
    'personErUtflyttet',
    'endringIAnnenIdentifikasjon',
    'endringIBostedsadresse',
    'endringIBostedsadresseUtenFlytting',
    'endringIBostedsadresseVedKommuneregulering',
    'endringIBrukAvSamiskSpraak',
    'endringIDeltBosted',
    'endringIFamilierelasjon',
    'endringIFoedsel',
    'endringIFoedselINorge',
    'endringIForeldreansvar',
    'endringIFratattRettsligHandleevne',
    'endringIIdentitetsgrunnlag',
    'endringIInnflytting',
    'endringIKjoenn',
    'endringIKontaktinformasjon',
    'endringIKontaktopplysningerForDoedsbo',
    'endringILegitimasjonsdokument',
    'endringINavn',
    'endringIOpphold',
    'endringIOppholdPaaSvalbard',
    'endringIOppholdsadresse',
    'endringIRettsligHandleevne',
    'endringISametingetsValgmanntall',
    'endringISivilstand',
    'endringIStatsborgerskap',
    'endringIStatus',
    'endringIUtenlandskPersonidentifikasjon',
    'endringIUtflytting',
    'endringIUtlendingsmyndighetenesIdentifikasjonsnummer',
    'endringIVergemaal',
  ],
});

/** The latest sequence number is a bare number. The object was announced and then withdrawn. */
export const latestAnswer = z.union([
  sequenceNumber,
  z.object({ sekvensnummer: sequenceNumber }).transform(({ sekvensnummer }) => sekvensnummer),
]);
const pageAnswer = z.array(z.unknown());

const bodyOf = bodyReader('FREG');

function itemOf(item: unknown): FeedItem {
  const { sekvensnummer, hendelse } = fieldsOf(item);
  // FREG's documents spell the type in both ways.
  const { folkeregisteridentifikator, hendelsetype, hendelsestype } = fieldsOf(hendelse);
  return {
    sequence: sekvensnummer,
    number: folkeregisteridentifikator,
    hint: hintOf(hendelsetype ?? hendelsestype),
  };
}

/** `get` calls a path below `base`. */
export function fregFeed(base: string, get: (path: string) => Promise<HttpAnswer>): Feed {
  return pagedFeed({
    name: base,
    peer: 'FREG',
    latest: async () => bodyOf(await get('/hendelser/siste/sekvensnummer'), latestAnswer, 'the feed'),
    async itemsFrom(first) {
      const answer = await get(`/hendelser/feed?seq=${first}`);
      if (isNotFound(answer)) return 'not-found';
      // Events are kept for 36 months, and an older cursor gets 406.
      if (isOwnError(answer, 406) || isOwnError(answer, 400)) return 'refused';
      return bodyOf(answer, pageAnswer, 'the feed').map(itemOf);
    },
  });
}
