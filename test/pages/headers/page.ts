class Policy {
  readonly #sources = new Map<string, Set<string>>();

  allow(kind: string, ...sources: string[]): this {
    this.#sources.set(kind, new Set([...(this.#sources.get(kind) ?? []), ...sources]));
    return this;
  }

  toString(): string {
    return [...this.#sources].map(([kind, sources]) => [`${kind}-src`, ...sources].join(' ')).join('; ');
  }
}

const origin = (url: string) => new URL(url).origin;
const policy = () => new Policy().allow('default', 'https:').allow('script', origin('https://cdn.example/app.js'));
const paying = REQUEST_PATH.startsWith('/checkout/');

add_header('Content-Security-Policy', `${paying ? policy().allow('frame', origin('https://pay.example/form')) : policy()}`);
add_header('Strict-Transport-Security', `max-age=${365 * 24 * 60 * 60}`);
