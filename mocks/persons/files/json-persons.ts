import { parseJson } from '../../common/http.js';
import { dig, textAt } from '../../common/input.js';
import { checkDocument, type Path } from './check-document.js';
import { jsonValues, type JsonValue } from './json-text.js';
import type { PersonInFile, Warn } from './source.js';
import { FileProblem } from './text.js';

/** The persons in JSON text: documents, arrays, bulk answers and Tenor's search answers. */
export function personsInJson(text: string, warn: Warn): PersonInFile[] {
  return jsonValues(text).flatMap((json) =>
    unwrap(json, json.value, []).map(([value, at]) => ({
      line: () => json.lineOf(at),
      document: checkDocument(value, {
        warn: (message, path) => warn(message, () => json.lineOf([...at, ...path])),
        refuse(message, path) {
          throw new FileProblem(message, json.lineOf([...at, ...path]));
        },
      }),
    })),
  );
}

function unwrap(json: JsonValue, value: unknown, path: Path): [unknown, Path][] {
  if (Array.isArray(value)) return value.flatMap((item, index) => unwrap(json, item, [...path, index]));
  for (const wrapper of ['oppslag', 'folkeregisterperson', 'dokumentListe']) {
    const inner = dig(value, wrapper);
    if (inner) return unwrap(json, inner, [...path, wrapper]);
  }
  if (dig(value, 'tenorMetadata') || path.at(-2) === 'dokumentListe') return [tenorSource(json, value, path)];
  // Skips the entry by which a bulk answer says that a number was not found.
  return dig(value, 'feilmelding') && dig(value, 'foedselsEllerDNummer') ? [] : [[value, path]];
}

/** Tenor, Skatteetaten's search for test data, gives the register's document as JSON inside a string. */
function tenorSource(json: JsonValue, hit: unknown, path: Path): [unknown, Path] {
  const at = [...path, 'tenorMetadata', 'kildedata'];
  const document = parseJson(textAt(hit, 'tenorMetadata', 'kildedata') ?? '');
  if (document !== undefined) return [document, at];
  throw new FileProblem(
    'The Tenor hit has no register document as JSON text in tenorMetadata.kildedata. Ask Tenor for the source data too.',
    json.lineOf(at),
  );
}
