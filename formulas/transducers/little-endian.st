# Units of 16 bits to bytes. After utf8-decode.st and utf16-encode.st, this is
# `iconv -f UTF-8 -t UTF-16LE`.
input u16;
output u8;

start s;
s -> s emit x, x >> 8;
end s;
