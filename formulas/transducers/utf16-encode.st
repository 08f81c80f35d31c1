# Characters to the units of UTF-16.
input char;
output u16;

start s;
s -> s if x < 0x10000 emit x;
s -> s if x >= 0x10000 emit 0xd800 | (x - 0x10000) >> 10, 0xdc00 | x & 0x3ff;
end s;
