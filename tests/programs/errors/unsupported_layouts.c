// What gcc has and Lathe refuses by name.
double half = 1.0f16; // error: the constant '1.0f16' has a type that is not supported
struct __attribute__((packed)) wide { char c : 4; __int128 x : 127; }; // error: a packed bit-field that spans 17 bytes
struct bits { int x : 3; } all[2] = {[0 ... 1].x = {1}}; // error: a range of bit-fields with a value in braces
