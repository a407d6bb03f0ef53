// error: 9:49: member 'inner' has the incomplete type 'struct contains_itself'
// error: 10:31: the width of this bit-field must be from 1 to 32, not 33
// error: 11:33: the width of this bit-field must be from 1 to 32, not 0
// error: 12:29: a bit-field cannot have the type 'double'
// error: 13:29: an array without a length must be the last of a structure's several members
// error: 14:27: member 'function' has the function type 'int (void)'
// error: 15:22: a member cannot have a storage class

struct contains_itself { struct contains_itself inner; };
struct too_wide { int field : 33; };
struct named_zero { int field : 0; };
struct not_integer { double field : 1; };
struct flexible_first { int items[]; int count; };
struct has_function { int function(void); };
struct has_storage { static int member; };
