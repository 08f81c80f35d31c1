# The third field of each record of a CSV file, on a line of its own. A field may stand in
# quotation marks, and two of those inside it stand for one. A shorter record gives nothing.
input char;
output char;
register field: u2 = 0;

let is_wanted = field == 2;
let is_plain = x != ',' && x != '\n' && x != '\r';
let next = if x == '\n' { 0 } else if field == 3 { 3 } else { field + 1 };

start outside;
outside -> outside if is_plain && x != '"' && is_wanted emit x;
outside -> outside if is_plain && x != '"' && !is_wanted || x == '\r';
outside -> outside if (x == ',' || x == '\n') && is_wanted emit '\n' set field = next;
outside -> outside if (x == ',' || x == '\n') && !is_wanted set field = next;
outside -> quoted if x == '"';
end outside if is_wanted emit '\n';
end outside if !is_wanted;

quoted -> quoted if x != '"' && is_wanted emit x;
quoted -> quoted if x != '"' && !is_wanted;
quoted -> closed if x == '"';

closed -> quoted if x == '"' && is_wanted emit x;
closed -> quoted if x == '"' && !is_wanted;
closed -> outside if (x == ',' || x == '\n') && is_wanted emit '\n' set field = next;
closed -> outside if (x == ',' || x == '\n') && !is_wanted set field = next;
closed -> closed if x == '\r';
end closed if is_wanted emit '\n';
end closed if !is_wanted;
