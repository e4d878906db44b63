const text = QUERY_STRING.s ?? "";
const lengths = [];
for (let at = 0; at < text.length; at++) lengths.push(at * 2);
print(lengths.join("-"));
