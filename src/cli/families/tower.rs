//! Meyer and Stockmeyer's yardsticks, which show that the logic is not elementary.
//!
//! `apart<i>(x, y)` says that y = x + L(i), where L(0) = 1 and L(i + 1) = L(i) · 2^L(i): between
//! x and y, a counter of L(i) bits runs once through all its values. Each level calls the one
//! below once, so the formula is linear in k even with the predicates expanded.

const PRELUDE: &str = "\
ws1s;

# From x up to y lie binary numbers, lowest bit first. Start holds the first position of each,
# Bit the ones, and Carry the bits that adding 1 flips. The first is 0; only the last overflows.
pred counter(var1 x, y, var2 Start, Bit, Carry) =
  x < y & x in Start & all1 p: x <= p & p < y =>
      (p in Bit => ex1 s: x < s & s <= p & s in Start)
    & (p in Start => p in Carry)
    & (p + 1 notin Start => (p + 1 in Carry <=> p in Bit & p in Carry))
    & (p + 1 in Start => (p + 1 = y <=> p in Bit & p in Carry));

# With q one width after p: numbers have that width, and each is the one before plus 1.
pred step(var1 p, q, y, var2 Start, Bit, Carry) =
    (p in Start => q <= y & q in Start & ~ex1 s: p < s & s < q & s in Start)
  & (q < y => (q notin Bit <=> (p in Bit <=> p in Carry)));

pred apart0(var1 x, y) = y = x + 1;
";

pub(super) fn tower(k: u32) -> String {
    let mut text = String::from(PRELUDE);
    for (below, level) in (0..k).zip(1..) {
        text += &format!(
            "pred apart{level}(var1 x, y) = ex2 Start, Bit, Carry: counter(x, y, Start, Bit, Carry)\n  \
             & all1 p, q: x <= p & p < y & apart{below}(p, q) => step(p, q, y, Start, Bit, Carry);\n"
        );
    }
    text + &format!("\nvar1 n;\napart{k}(0, n);\n")
}
