# Each four bytes are a number, the lowest first.
input u8;
output u32;
register low: u24 = 0;

start byte0;
byte0 -> byte1 set low = x;
byte1 -> byte2 set low = low | x << 8;
byte2 -> byte3 set low = low | x << 16;
byte3 -> byte0 emit low | x << 24;
end byte0;
