// The settings of a pseudo-terminal can be read and changed, and those of a pipe cannot.
#include "support/check.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

int main(void)
{
    struct termios settings;
    int ends[2], terminal = open("/dev/ptmx", O_RDWR | O_NOCTTY);
    CHECK_ERROR(pipe(ends) == 0 && tcgetattr(ends[0], &settings) < 0 && !isatty(ends[0]), ENOTTY);
    CHECK(isatty(terminal) && tcgetattr(terminal, &settings) == 0 && settings.c_cc[VINTR] == 3);
    cfmakeraw(&settings);
    settings.c_cc[VTIME] = 7;
    CHECK(cfsetospeed(&settings, B115200) == 0 && tcsetattr(terminal, TCSAFLUSH, &settings) == 0);
    CHECK(tcgetattr(terminal, &settings) == 0 && !(settings.c_lflag & ICANON) && settings.c_cc[VTIME] == 7);
    CHECK(cfgetospeed(&settings) == B115200 && tcdrain(terminal) == 0 && tcflush(terminal, TCIOFLUSH) == 0);
}
