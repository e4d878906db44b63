const ROUTES = {
  '/product/:id': ({ id }: Record<string, string>) => include(`/fragments/product?id=${id}`),
  '/blog/:year/:slug': ({ year, slug }: Record<string, string>) => set_redirect(`/articles/${slug}-${year}`),
};

const toRegex = (route: string) => new RegExp(`^${route.replace(/:\w+/g, '([a-z0-9]+)')}$`);
const namesIn = (route: string) => [...route.matchAll(/:(\w+)/g)].map(([, name]) => name);

function dispatch(path: string) {
  for (const [route, handle] of Object.entries(ROUTES)) {
    const match = toRegex(route).exec(path);
    if (match) return handle(Object.fromEntries(namesIn(route).map((name, at) => [name, match[at + 1]])));
  }
  set_response_code(404);
}

dispatch(REQUEST_PATH);
