const slugify = (title) =>
  title
    .toLowerCase()
    .replace(/&/g, ' and ')
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-+|-+$/g, '');
print(slugify(`  ${s}, Salt & Pepper (2nd ed.)! `));
