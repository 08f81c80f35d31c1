# Removes each `../` from a path, to keep it inside its folder.
# It has a well-known bug, which `check` finds with no-parents.mso.
input char;
output char;

start plain;
plain -> plain if x != '.' emit x;
plain -> dot if x == '.';
end plain;

dot -> plain if x != '.' emit '.', x;
dot -> dots if x == '.';
end dot emit '.';

dots -> plain if x == '/';
dots -> dots if x == '.' emit '.';
dots -> plain if x != '/' && x != '.' emit "..", x;
end dots emit "..";
