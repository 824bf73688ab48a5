import type { PersonDocument } from '../document.js';
import type { Holder } from '../numbers.js';

/** Finding a line can be slow, so it is put off until a message needs it. */
export type Line = () => number;

export interface PersonInFile {
  document: PersonDocument;
  line: Line;
  /** Set for a row without a number. The document has a stand-in until all the files' own numbers are known. */
  needsNumber?: Holder;
}

/** Takes something that is left out, or looks odd, but need not stop the start. */
export type Warn = (message: string, line?: Line) => void;
