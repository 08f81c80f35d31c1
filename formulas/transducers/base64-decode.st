# Base64 to bytes, as `base64 -d` does: it skips line ends, and goes on after padding.
input u8;
output u8;
register rest: u6 = 0;

let is_digit = x in 'A'..='Z' || x in 'a'..='z' || x in '0'..='9' || x == '+' || x == '/';
let digit = if x == '+' { 62 } else if x == '/' { 63 } else if x <= '9' { x + 4 }
    else if x <= 'Z' { x - 'A' } else { x - 'a' + 26 };

start first;
first -> second if is_digit set rest = digit;
second -> third if is_digit emit rest << 2 | digit >> 4 set rest = digit;
third -> fourth if is_digit emit rest << 4 | digit >> 2 set rest = digit;
fourth -> first if is_digit emit rest << 6 | digit;
end first;

third -> padded if x == '=';
padded -> first if x == '=';
fourth -> first if x == '=';

first -> first if x == '\n';
second -> second if x == '\n';
third -> third if x == '\n';
fourth -> fourth if x == '\n';
padded -> padded if x == '\n';
