const Box = ({ title, children }) => <section title={title}>{children}</section>;
print(<Box title="a">{HTTP_COOKIE.name && <b>{HTTP_COOKIE.name}</b>}</Box>);
