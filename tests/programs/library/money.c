// strfmon in the C locale.
#include <errno.h>
#include <monetary.h>
#include <stdio.h>

int main(void)
{
    static const char *const formats[] = {"%n", "%i", "a%%%11nb", "%-11n", "%#5n", "%=*#5n", "%=0#5.0n", "%(n", "%(#5n",
                                          "%!^.4i", "%-14#5.4n", "%14(n", "%40n", "%x", "%"};
    static const double amounts[] = {0, 123.456, -123.45, 3456781.5};
    for (size_t format = 0; format < sizeof formats / sizeof *formats; format++)
        for (size_t amount = 0; amount < sizeof amounts / sizeof *amounts; amount++) {
            char text[32];
            errno = 0;
            long length = strfmon(text, sizeof text, formats[format], amounts[amount]);
            printf("%s: %ld [%s] %d\n", formats[format], length, length < 0 ? "" : text, errno);
        }
}
