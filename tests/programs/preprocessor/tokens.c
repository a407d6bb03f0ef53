// flags: -trigraphs
// C17 5.1.1.2 and 6.4: splices, comments, digraphs, trigraphs and the longest token.
%:include "support/expands.h"
??=define joined(a, b) a %:%: b

#def\
ine spl\
iced 1\
2

int main(void) <%
    int values<:2:> = ??< 1, 2 ??>, a = 1, b = 2;
    CHECK(joined(val, ues)??(1:> == 2 && spliced == 12);
    CHECK(a+++b == 3 && a---b == 0 && a-->0);
    b <\
<\
= 2;
    /\
* a comment *\
/ b +\
+; // and another \
    b = 0;
    CHECK(b == 9 && !strcmp("/* a\
b */", "/* ab */") && b/**/-/**/-1 == 10);
    int caf\u00e9 = 1, with$dollar = 2;
    int a_name_of_more_than_thirty_two_bytes_1 = 3, a_name_of_more_than_thirty_two_bytes_2 = 4;
    CHECK(café + with$dollar + a_name_of_more_than_thirty_two_bytes_1 + a_name_of_more_than_thirty_two_bytes_2 == 10);
#define E 5
    EXPANDS("1E+E 0xE-E 1.E 2+5", 1E+E 0xE-E 1.E 2+E);
%>
