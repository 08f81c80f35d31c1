# The length of the longest line.
input char;
output u32;
register length: u32 = 0;
register longest: u32 = 0;

start s;
s -> s if x != '\n' set length = length + 1;
s -> s if x == '\n' set length = 0, longest = if length > longest { length } else { longest };
end s emit longest;
