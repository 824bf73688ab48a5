/** The search by which a conditional create or update names its resource. */
import { createParser, type Parameters } from '../../fhir/search/parse.js';
import { Problem } from '../../platform/problem.js';
import type { Provisioning } from './context.js';
import { planOf, type Plan } from './pages.js';
import type { SfmType } from './resources.js';
import { searchSyntax } from './search-parameters.js';

/** These searches run while the instance is locked, so they are kept small. */
const MOST_VALUES = 10;

export interface Condition extends Plan {
  readonly parameters: Parameters;
}

/** Nothing in it is ever ignored, whatever `Prefer` says: a wider search would change someone else's resource. */
export function readCondition(
  { base, numbers }: Provisioning,
  type: SfmType,
  parameters: Parameters,
): Condition {
  const parser = createParser(searchSyntax(type, base, numbers));
  const { clauses, controlParameters, notices } = parser.search(parameters, { lenient: false });
  if (clauses.length === 0 || notices.length > 0 || controlParameters.length > 0)
    throw new Problem(
      'condition-invalid',
      'A condition must be search parameters that each have a value, such as identifier=system|value. To update by id, put the id in the path.',
    );
  if (clauses.flatMap(({ anyOf }) => anyOf).length > MOST_VALUES)
    throw new Problem('too-many-values', `A condition takes at most ${MOST_VALUES} values.`);
  return { ...planOf(clauses, 'partial'), parameters };
}
