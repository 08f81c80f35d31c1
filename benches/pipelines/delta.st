# The difference between each number and the one before.
input u32;
output u32;
register last: u32 = 0;

start first;
first -> later set last = x;
later -> later emit x - last set last = x;
end first;
end later;
