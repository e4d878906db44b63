type Section = { slug: string; title: string; children?: Section[] };

const SITE: Section[] = [
  { slug: 'garden', title: 'Garden', children: [{ slug: 'tools', title: 'Tools' }, { slug: 'seeds', title: 'Seeds & bulbs' }] },
  { slug: 'kitchen', title: 'Kitchen', children: [{ slug: 'pans', title: 'Pans' }] },
];

function* trails(sections: Section[], above: Section[] = []): Generator<Section[]> {
  for (const section of sections) {
    yield [...above, section];
    yield* trails(section.children ?? [], [...above, section]);
  }
}

const pathOf = (trail: Section[]) => trail.map(({ slug }) => `/${slug}`).join('');
const trail = [...trails(SITE)].find((each) => pathOf(each) === REQUEST_PATH) ?? [];
print(
  <nav>
    <a href="/">Home</a>
    {trail.map(({ title }, at) => (at === trail.length - 1 ? <b>{title}</b> : <a href={pathOf(trail.slice(0, at + 1))}>{title}</a>))}
  </nav>,
);
