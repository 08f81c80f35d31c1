# Turns each smiley into `:-)`. After smileyfy.st it does the same as alone.
input char;
output char;

start s;
s -> s if x == '\u{263a}' emit ":-)";
s -> s if x != '\u{263a}' emit x;
end s;
