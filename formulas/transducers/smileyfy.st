# Turns each `:-)` into a smiley.
input char;
output char;

start text;
text -> text if x != ':' emit x;
text -> eyes if x == ':';
end text;

eyes -> eyes if x == ':' emit ':';
eyes -> nose if x == '-';
eyes -> text if x != ':' && x != '-' emit ':', x;
end eyes emit ':';

nose -> text if x == ')' emit '\u{263a}';
nose -> eyes if x == ':' emit ":-";
nose -> text if x != ')' && x != ':' emit ":-", x;
end nose emit ":-";
