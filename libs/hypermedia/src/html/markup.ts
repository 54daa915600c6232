/** Text that is HTML already. Anything else is escaped on its way into a page. */
export class Markup {
  constructor(readonly text: string) {}
}

/** What can stand in a template. `false`, `null` and `undefined` give nothing. */
export type Part = Markup | string | number | false | null | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === null || part === undefined) return '';
  if (typeof part === 'object') return part.map(render).join('');
  return String(part).replace(/[&<>"'\r]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A template tag that escapes what is put into it. */
export function h(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.reduce((text, piece, i) => text + render(parts[i - 1]) + piece));
}

/** Attributes, each after a space. `true` gives the bare name; `false` and `undefined` give nothing. */
export function attributes(values: Record<string, string | number | boolean | undefined>): Part {
  return Object.entries(values).map(
    ([name, value]) =>
      value !== undefined &&
      value !== false &&
      (value === true ? h` ${name}` : h` ${name}="${value}"`),
  );
}

/** A link if the URL is http(s), and else only its text. */
export function anchor(
  href: string | undefined,
  text: Part,
  more: Parameters<typeof attributes>[0] = {},
): Markup {
  if (href === undefined || !/^https?:\/\//i.test(href)) return h`<span>${text}</span>`;
  return h`<a${attributes({ href, ...more })}>${text}</a>`;
}
