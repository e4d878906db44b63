const { s: name = "you", n } = { s: QUERY_STRING.s, n: QUERY_STRING.n?.length };
print(`Hi ${name} ${n ?? 0}`);
