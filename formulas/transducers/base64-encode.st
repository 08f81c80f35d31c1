# Bytes to Base64, as `base64 -w 0` does. With wrap.st after it, this is `base64`.
input u8;
output u8;
register rest: u4 = 0;

start empty;
empty -> two emit
    if x >> 2 < 26 { 'A' + (x >> 2) } else if x >> 2 < 52 { 'a' - 26 + (x >> 2) }
    else if x >> 2 < 62 { (x >> 2) - 4 } else if x >> 2 == 62 { '+' } else { '/' }
    set rest = x & 3;

# With two bits left over, and then with four.
let a = rest << 4 | x >> 4;
two -> four emit
    if a < 26 { 'A' + a } else if a < 52 { 'a' - 26 + a } else if a < 62 { a - 4 } else if a == 62 { '+' } else { '/' }
    set rest = x;

let b = rest << 2 | x >> 6;
let c = x & 0x3f;
four -> empty emit
    if b < 26 { 'A' + b } else if b < 52 { 'a' - 26 + b } else if b < 62 { b - 4 } else if b == 62 { '+' } else { '/' },
    if c < 26 { 'A' + c } else if c < 52 { 'a' - 26 + c } else if c < 62 { c - 4 } else if c == 62 { '+' } else { '/' };

# The last digit is filled with zeros.
let d = rest << 4;
let e = rest << 2;
end empty;
end two emit if d < 26 { 'A' + d } else { 'a' - 26 + d }, "==";
end four emit if e < 26 { 'A' + e } else if e < 52 { 'a' - 26 + e } else { e - 4 }, '=';
