const pages = { home: "/", shop: "/shop?a=1&lt;b" };
function link(name) {
  return html`<a href="${pages[name]}">${name.toUpperCase()}</a>`;
}
print(
  "Menu: ",
  Object.keys(pages)
    .map((name) => link(name))
    .join(" | "),
);
for (let part = 1; part <= 2; part++) include(`/ok?part=${part}&amp;price=$${part * 5}`, (dca = "esi"));
