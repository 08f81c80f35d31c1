# Breaks bytes into lines of 76, and ends the last one.
input u8;
output u8;
register column: u7 = 0;

start s;
s -> s if column < 75 emit x set column = column + 1;
s -> s if column >= 75 emit x, '\n' set column = 0;
end s if column == 0;
end s if column != 0 emit '\n';
