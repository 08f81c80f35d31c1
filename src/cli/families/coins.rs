//! Frobenius's problem in linear arithmetic. A number is the set of the places of its 1 bits.
//!
//! The automaton for what two coins can pay is small, and the subsets on the way to it are not.

use std::collections::BTreeSet;

const PRELUDE: &str = "\
ws1s;

pred sum(var2 A, B, Sum) = ex2 Carry: 0 notin Carry & all1 i:
    (i in Sum <=> (i in Carry <=> (i in A <=> i in B)))
  & (i + 1 in Carry <=> i in A & i in B | i in Carry & (i in A | i in B));

pred above(var2 A, B) = ex2 Gap: Gap ~= empty & sum(B, Gap, A);

# Shifting a set by 1 doubles its number.
pred times1(var2 A, Product) = Product = A;
";

/// The greatest amount that coins of 2k + 1 and 2k + 3 cannot pay.
pub(super) fn coins(k: u32) -> String {
    let (small, large) = (2 * k + 1, 2 * k + 3);
    let halvings = |coin: u32| (0..coin.ilog2()).map(move |times| coin >> times);
    let mut text = String::from(PRELUDE);
    for factor in BTreeSet::from_iter(halvings(small).chain(halvings(large))) {
        let rest = if factor % 2 == 0 { "Product = Half + 1" } else { "sum(Half + 1, A, Product)" };
        text += &format!(
            "pred times{factor}(var2 A, Product) = ex2 Half: times{}(A, Half) & {rest};\n",
            factor / 2
        );
    }
    text + &format!(
        "\npred payable(var2 Amount) = ex2 Small, Large, InSmall, InLarge:\n  \
         times{small}(Small, InSmall) & times{large}(Large, InLarge) & sum(InSmall, InLarge, Amount);\n\n\
         var2 Amount;\n\
         ~payable(Amount) & all2 More: above(More, Amount) => payable(More);\n"
    )
}
