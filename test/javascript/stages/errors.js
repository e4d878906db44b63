let calls = 0;
function checked(text) {
  calls++;
  if (!text) throw new Error("empty");
  return text;
}
try {
  print(checked(QUERY_STRING.s), checked(QUERY_STRING.nope));
} catch (error) {
  print(error.message);
} finally {
  print(calls);
}
