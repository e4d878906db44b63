function parseLine(line) {
  const fields = [''];
  let quoted = false;
  for (let at = 0; at < line.length; at++) {
    const character = line[at];
    if (character === '"' && quoted && line[at + 1] === '"') fields[fields.length - 1] += line[at++];
    else if (character === '"') quoted = !quoted;
    else if (character === ',' && !quoted) fields.push('');
    else fields[fields.length - 1] += character;
  }
  return fields;
}
print(JSON.stringify(parseLine(`${n},"${s}, ""you""",,end`)));
