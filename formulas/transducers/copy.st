# Copies bytes. An encoder and its decoder in a row should be equivalent to this.
input u8;
output u8;

start s;
s -> s emit x;
end s;
