import type { PersonDocument } from '../document.js';

/** Finding a line can be slow, so it is put off until a message needs it. */
export type Line = () => number;

export interface PersonInFile {
  document: PersonDocument;
  line: Line;
}

/** Takes something that is left out, or looks odd, but need not stop the start. */
export type Warn = (message: string, line?: Line) => void;
