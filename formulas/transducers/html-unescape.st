# Undoes html-escape.st. Anything else that starts with `&` stays as it is.
# A state is named after what has been read since the `&`.
input char;
output char;

start text;
text -> text if x != '&' emit x;
text -> began if x == '&';
end text;

began -> a if x == 'a';
began -> l if x == 'l';
began -> g if x == 'g';
began -> q if x == 'q';
began -> hash if x == '#';
began -> began if x == '&' emit "&";
began -> text if x != 'a' && x != 'l' && x != 'g' && x != 'q' && x != '#' && x != '&' emit "&", x;
end began emit "&";

a -> am if x == 'm';
a -> began if x == '&' emit "&a";
a -> text if x != 'm' && x != '&' emit "&a", x;
end a emit "&a";

am -> amp if x == 'p';
am -> began if x == '&' emit "&am";
am -> text if x != 'p' && x != '&' emit "&am", x;
end am emit "&am";

amp -> text if x == ';' emit '&';
amp -> began if x == '&' emit "&amp";
amp -> text if x != ';' && x != '&' emit "&amp", x;
end amp emit "&amp";

l -> lt if x == 't';
l -> began if x == '&' emit "&l";
l -> text if x != 't' && x != '&' emit "&l", x;
end l emit "&l";

lt -> text if x == ';' emit '<';
lt -> began if x == '&' emit "&lt";
lt -> text if x != ';' && x != '&' emit "&lt", x;
end lt emit "&lt";

g -> gt if x == 't';
g -> began if x == '&' emit "&g";
g -> text if x != 't' && x != '&' emit "&g", x;
end g emit "&g";

gt -> text if x == ';' emit '>';
gt -> began if x == '&' emit "&gt";
gt -> text if x != ';' && x != '&' emit "&gt", x;
end gt emit "&gt";

q -> qu if x == 'u';
q -> began if x == '&' emit "&q";
q -> text if x != 'u' && x != '&' emit "&q", x;
end q emit "&q";

qu -> quo if x == 'o';
qu -> began if x == '&' emit "&qu";
qu -> text if x != 'o' && x != '&' emit "&qu", x;
end qu emit "&qu";

quo -> quot if x == 't';
quo -> began if x == '&' emit "&quo";
quo -> text if x != 't' && x != '&' emit "&quo", x;
end quo emit "&quo";

quot -> text if x == ';' emit '"';
quot -> began if x == '&' emit "&quot";
quot -> text if x != ';' && x != '&' emit "&quot", x;
end quot emit "&quot";

hash -> hash_x if x == 'x';
hash -> began if x == '&' emit "&#";
hash -> text if x != 'x' && x != '&' emit "&#", x;
end hash emit "&#";

hash_x -> hash_x2 if x == '2';
hash_x -> began if x == '&' emit "&#x";
hash_x -> text if x != '2' && x != '&' emit "&#x", x;
end hash_x emit "&#x";

hash_x2 -> hash_x27 if x == '7';
hash_x2 -> began if x == '&' emit "&#x2";
hash_x2 -> text if x != '7' && x != '&' emit "&#x2", x;
end hash_x2 emit "&#x2";

hash_x27 -> text if x == ';' emit '\'';
hash_x27 -> began if x == '&' emit "&#x27";
hash_x27 -> text if x != ';' && x != '&' emit "&#x27", x;
end hash_x27 emit "&#x27";
