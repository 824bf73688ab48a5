/** Markup that is safe to send. Only the `html` tag makes it, and it escapes every string put in. */
export class Html {
  readonly markup: string;

  private constructor(markup: string) {
    this.markup = markup;
  }

  static readonly tag = (literals: TemplateStringsArray, ...values: Content[]): Html =>
    new Html(String.raw({ raw: literals }, ...values.map(render)));
}

export type Content = Html | string | number | false | undefined | Content[];

export const html = Html.tag;

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
