# Characters to UTF-8.
input char;
output u8;

let last = 0x80 | x & 0x3f;
let second_last = 0x80 | x >> 6 & 0x3f;

start s;
s -> s if x < 0x80 emit x;
s -> s if x in 0x80..0x800 emit 0xc0 | x >> 6, last;
s -> s if x in 0x800..0x10000 emit 0xe0 | x >> 12, second_last, last;
s -> s if x >= 0x10000 emit 0xf0 | x >> 18, 0x80 | x >> 12 & 0x3f, second_last, last;
end s;
