/** Strings become text nodes, never markup. False and null are left out. */
export type Content = Node | string | false | null | readonly Content[];

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  fill(created, content);
  return created;
}

export function fill(parent: Element, ...content: Content[]): void {
  parent.replaceChildren();
  append(parent, content);
}

function append(parent: Element, content: Content): void {
  if (typeof content === 'string' || content instanceof Node) parent.append(content);
  else if (content) for (const part of content) append(parent, part);
}

export function button(
  label: Content,
  onClick: (event: MouseEvent) => void,
  attributes: Record<string, string> = {},
): HTMLButtonElement {
  const created = element('button', { type: 'button', ...attributes }, label);
  created.addEventListener('click', onClick);
  return created;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Tells a screen reader of a change that others can see. */
export function announce(text: string): void {
  byId('announcer').textContent = text;
}
