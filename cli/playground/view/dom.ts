export const element = <Type extends HTMLElement = HTMLInputElement>(id: string): Type =>
  document.getElementById(id) as Type;

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (label: string, onclick: () => void, className = ""): HTMLButtonElement =>
  create("button", { type: "button", onclick, className }, label);

/** One message under the header. Without a message, the last one goes. */
export function notify(message = "", kind: "info" | "error" = "info"): void {
  Object.assign(element("notice"), { textContent: message, className: kind });
}
