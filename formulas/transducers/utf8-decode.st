# UTF-8 to characters. It rejects overlong forms, surrogates and a cut-off end.
input u8;
output char;
register code: u21 = 0;

let continues = x in 0x80..=0xbf;
let longer = code << 6 | x & 0x3f;

start ready;
ready -> ready if x < 0x80 emit x;
ready -> need1 if x in 0xc2..=0xdf set code = x & 0x1f;
ready -> need2 if x in 0xe0..=0xef set code = x & 0x0f;
ready -> need3 if x in 0xf0..=0xf4 set code = x & 0x07;
end ready;

need3 -> need2 if continues && longer in 0x10..=0x10f set code = longer;
need2 -> need1 if continues && longer >= 0x20 set code = longer;
# A surrogate is no `char`, so emitting one rejects the input.
need1 -> ready if continues emit longer;
