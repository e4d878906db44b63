/** The response as a browser shows it. Its frame runs no script, so this page can safely listen to the clicks in it. */
import { element } from "./dom.js";

const LINKS = "a[href], a[*|href], area[href]";

function scrollToAnchor(window: Window, href: string): void {
  const name = CSS.escape(href.slice(1));
  const target = name && Document.prototype.querySelector.call(window.document, `#${name}, a[name="${name}"]`);
  if (target) target.scrollIntoView();
  else window.scrollTo(0, 0);
}

/** The frame never leaves the response: there is no server behind it. */
function catchLinks(window: Window, onLink: (href: string) => void): void {
  const onClick = (event: MouseEvent): void => {
    const link = (event.composedPath() as Partial<Element>[]).find((node) => node.matches?.(LINKS)) as Element;
    if (!link || event.button > 1) return;
    event.preventDefault();
    const href = (link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "").trim();
    if (href.startsWith("#")) scrollToAnchor(window, href);
    else onLink(href);
  };
  window.addEventListener("click", onClick);
  window.addEventListener("auxclick", onClick);
  // For a browser that calls no listener in such a frame: the sandbox opens no window, so these links do nothing.
  for (const link of Document.prototype.querySelectorAll.call(window.document, LINKS))
    link.setAttribute("target", "_blank");
}

export function showPreview(body: string, onLink: (href: string) => void): void {
  // A new frame each time, since navigating the old one would add to the browser's history.
  const old = element<HTMLIFrameElement>("rendered");
  const frame = old.cloneNode() as HTMLIFrameElement;
  frame.srcdoc = body;
  frame.onload = () => frame.contentWindow && catchLinks(frame.contentWindow, onLink);
  old.replaceWith(frame);
}
