version 1;
input u8;
output u8;
register rest: u4 = 0;
register column: u7 = 0;
let t1 = (column + 1) & 0x7f;
let t2 = (rest << 4) | (x >> 4);
let t3 = (rest << 2) | (x >> 6);
let t4 = (if t3 < 0x1a { t3 + 65 } else if t3 < 0x34 { t3 + 71 } else if t3 < 0x3e { t3 - 4 } else if t3 == 0x3e { 43 } else { 47 }) & 0xff;
let t5 = (if (x & 0x3f) < 0x1a { (x & 0x3f) + 65 } else if (x & 0x3f) < 0x34 { (x & 0x3f) + 71 } else if (x & 0x3f) < 0x3e { (x & 0x3f) - 4 } else if (x & 0x3f) == 0x3e { 43 } else { 47 }) & 0xff;

start empty;

empty -> two
    emit if (x >> 2) < 26 { (x >> 2) + 'A' } else if (x >> 2) < 52 { (x >> 2) + 'G' } else if (x >> 2) < 62 { (x >> 2) - 4 } else if (x >> 2) == 62 { '+' } else { '/' }
    set rest = x & 3, column = column + 1;
end empty if column == 0;
end empty if column != 0 emit '\n';

two -> four
    emit if t2 < 0x1a { t2 + 'A' } else if t2 < 0x34 { t2 + 'G' } else if t2 < 0x3e { t2 - 4 } else if t2 == 0x3e { '+' } else { '/' }
    set rest = x, column = column + 1;
end two emit if (rest << 4) < 26 { (rest << 4) + 'A' } else { (rest << 4) + 'G' }, "==\n";

four -> empty
    if column <= 73 || column == 127
    emit if t3 < 0x1a { t3 + 'A' } else if t3 < 0x34 { t3 + 'G' } else if t3 < 0x3e { t3 - 4 } else if t3 == 0x3e { '+' } else { '/' },
        if (x & 0x3f) < 0x1a { (x & 0x3f) + 'A' } else if (x & 0x3f) < 0x34 { (x & 0x3f) + 'G' } else if (x & 0x3f) < 0x3e { (x & 0x3f) - 4 } else if (x & 0x3f) == 0x3e { '+' } else { '/' }
    set column = t1 + 1;
four -> empty
    if column in 74..=126
    emit if t3 < 0x1a { t3 + 'A' } else if t3 < 0x34 { t3 + 'G' } else if t3 < 0x3e { t3 - 4 } else if t3 == 0x3e { '+' } else { '/' },
        if (x & 0x3f) < 0x1a { (x & 0x3f) + 'A' } else if (x & 0x3f) < 0x34 { (x & 0x3f) + 'G' } else if (x & 0x3f) < 0x3e { (x & 0x3f) - 4 } else if (x & 0x3f) == 0x3e { '+' } else { '/' },
        '\n'
    set column = 0;
end four
    emit if (rest << 2) < 26 { (rest << 2) + 'A' } else if (rest << 2) < 52 { (rest << 2) + 'G' } else { (rest << 2) - 4 },
        "=\n";
