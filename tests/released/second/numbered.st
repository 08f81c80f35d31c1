# Numbers the lines of a text, modulo ten.
input char;
output char;
register line: u8 = 1;

let next = (line + 1) % 10;

start fresh;
fresh -> inside if x != '\n' emit '0' + line, ": ", x;
fresh -> fresh if x == '\n' emit '0' + line, ":\n" set line = next;
inside -> inside if x != '\n' emit x;
inside -> fresh if x == '\n' emit x set line = next;
end fresh;
end inside emit "\n";
