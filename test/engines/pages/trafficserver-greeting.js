const name = HTTP_COOKIE.c ?? QUERY_STRING.s ?? "(nobody)";
const greetings = { hi: "Hello", a: "Ahoy" };
print(` "${greetings[QUERY_STRING.s] ?? "Welcome"}, ${name}" costs \\$(5) `);
if (QUERY_STRING.z && QUERY_STRING.n < 5) {
  try {
    if (QUERY_STRING.t != "a") include("/missing");
  } catch {
    print("<esi:vars>");
  }
}
include("/broken", (alt = "/ok?alt"));
