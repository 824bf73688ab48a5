const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** `false`, `undefined` and empty text give nothing, so that `condition && html` can stand in a template. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

class Markup {
  /** Private, so that no other object can pass for markup. */
  readonly #markup: string;

  constructor(markup: string) {
    this.#markup = markup;
  }

  get markup(): string {
    return this.#markup;
  }
}

export type { Markup };

function markupOf(content: Content): string {
  if (typeof content === 'string') return content.replace(/[&<>"']/g, (sign) => ENTITIES[sign] ?? '');
  if (typeof content === 'number') return String(content);
  if (!content) return '';
  return content instanceof Markup ? content.markup : content.map(markupOf).join('');
}

/** The only way to make markup. Text that is put in is escaped, so a name can never become a tag. Quote every attribute. */
export function html(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + markupOf(values[index])).join(''));
}
