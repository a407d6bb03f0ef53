// A zone file (RFC 8536) gives the time before, between and after its listed changes. A cut one gives UTC.
#include "support/check.h"

#include <time.h>
#include <unistd.h>

#define HEADER(changes, types, letters) "TZif2" "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0" "\0\0\0\0\0\0\0\0\0\0\0\0" \
    "\0\0\0" changes "\0\0\0" types "\0\0\0" letters

static const char zone[] = HEADER("\0", "\1", "\1") "\0\0\0\0\0\0" "\0"
    HEADER("\2", "\3", "\14") "\0\0\0\0\0\1\0\0" "\0\0\0\0\0\2\0\0" "\1\2"
    "\0\0\0\74\0\0" "\0\0\16\20\0\4" "\0\0\34\40\0\10" "OLD\0MID\0NEW\0" "\nNEW-2SUM,M3.5.0,M10.5.0\n";

static const char *show(time_t moment)
{
    static char text[32];
    strftime(text, sizeof text, "%H:%M %Z", localtime(&moment));
    return text;
}

static void use_file(char *path, size_t size)
{
    CHECK(write(mkstemp(path), zone, size) == size && setenv("TZ", path, 1) == 0);
    tzset();
    unlink(path);
}

int main(void)
{
    use_file((char[]){"/tmp/lathe-test-XXXXXX"}, sizeof zone - 1);
    CHECK_TEXT(show(0), "00:01 OLD");
    CHECK_TEXT(show(86400), "01:00 MID");
    CHECK_TEXT(show(2 * 86400), "02:00 NEW");
    CHECK_TEXT(show(180 * 86400), "03:00 SUM");
    use_file((char[]){"/tmp/lathe-test-XXXXXX"}, 100);
    CHECK(strncmp(show(0), "00:00", 5) == 0);
}
