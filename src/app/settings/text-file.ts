/** What the files that an operator writes by hand have in common. */

export interface LineFault {
  readonly line: number;
  readonly text: string;
}

/** Windows PowerShell writes UTF-16, with a byte order mark. */
export function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8').decode(bytes);
}
