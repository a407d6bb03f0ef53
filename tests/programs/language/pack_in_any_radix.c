// The operand of `#pragma pack` is any integer constant.

#pragma pack(push, 0x2)
struct hexadecimal { char c; int i; };
#pragma pack(010u)
struct octal { char c; long double x; };
#pragma pack(pop)

int main(void) { return sizeof(struct hexadecimal) != 6 || sizeof(struct octal) != 24; }
