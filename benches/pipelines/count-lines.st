# Counts the line ends. The benchmark also reads it with another input type.
input u16;
output u32;
register lines: u32 = 0;

start s;
s -> s if x == 10 set lines = lines + 1;
s -> s if x != 10;
end s emit lines;
