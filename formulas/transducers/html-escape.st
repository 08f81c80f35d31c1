# Makes text safe in HTML and in its attributes, as Python's `html.escape` does.
input char;
output char;

start s;
s -> s if x == '&' emit "&amp;";
s -> s if x == '<' emit "&lt;";
s -> s if x == '>' emit "&gt;";
s -> s if x == '"' emit "&quot;";
s -> s if x == '\'' emit "&#x27;";
s -> s if x != '&' && x != '<' && x != '>' && x != '"' && x != '\'' emit x;
end s;
