/** Prints a syntax tree or IR as an indented outline. */

type Data = Record<string, unknown>;

const isData = (value: unknown): value is Data => typeof value === "object" && value !== null;
const HIDDEN_FIELDS: ReadonlySet<string> = new Set(["type", "start", "end", "raw", "comments"]);

export function printTree(tree: object): string {
  const lines: string[] = [];
  const visit = (node: Data, label: string, indent: string): void => {
    const fields = Object.entries(node).filter(
      ([name, value]) => !HIDDEN_FIELDS.has(name) && value !== null && value !== false,
    );
    const nested = fields.filter(([, value]) => (Array.isArray(value) ? value.some(isData) : isData(value)));
    const flat = fields.filter(
      (field) => !nested.includes(field) && !(Array.isArray(field[1]) && field[1].length === 0),
    );
    const heading = [label, node.type, ...flat.map(([name, value]) => `${name}=${JSON.stringify(value)}`)].filter(
      Boolean,
    );
    lines.push(indent + heading.join(" "));
    for (const [name, value] of nested) {
      if (!Array.isArray(value)) visit(value as Data, `${name}:`, `${indent}  `);
      else {
        lines.push(`${indent}  ${name}:`);
        for (const item of value.flat()) visit(item, "-", `${indent}    `);
      }
    }
  };
  visit(tree as Data, "", "");
  return `${lines.join("\n")}\n`;
}
