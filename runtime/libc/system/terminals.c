/* The settings of terminals. Linux keeps one speed for both directions, among the control flags. */
#include <sys/ioctl.h>
#include <termios.h>

#include "kernel.h"

/* The requests that set follow each other, in the order of TCSANOW, TCSADRAIN and TCSAFLUSH. */
enum { SET_NOW = 0x5402, BREAK_OR_DRAIN = 0x5409, FLOW = 0x540a, FLUSH = 0x540b, SPEED_BITS = 0x100f };

int tcgetattr(int file, struct termios *settings)
{
    *settings = (struct termios){0};
    return checked(SYS_ioctl, file, TCGETS, settings);
}

int tcsetattr(int file, int when, const struct termios *settings)
{
    return when < TCSANOW || when > TCSAFLUSH ? fail(EINVAL) : checked(SYS_ioctl, file, SET_NOW + when, settings);
}

int cfsetospeed(struct termios *settings, speed_t speed)
{
    if (speed & ~SPEED_BITS)
        return fail(EINVAL);
    settings->c_cflag = (settings->c_cflag & ~SPEED_BITS) | speed;
    return 0;
}

int cfsetispeed(struct termios *settings, speed_t speed) { return speed ? cfsetospeed(settings, speed) : 0; }
speed_t cfgetospeed(const struct termios *settings) { return settings->c_cflag & SPEED_BITS; }
speed_t cfgetispeed(const struct termios *settings) { return cfgetospeed(settings); }
int tcdrain(int file) { return checked(SYS_ioctl, file, BREAK_OR_DRAIN, 1); }
int tcsendbreak(int file, int length) { return checked(SYS_ioctl, file, BREAK_OR_DRAIN, 0); }
int tcflow(int file, int action) { return checked(SYS_ioctl, file, FLOW, action); }
int tcflush(int file, int queue) { return checked(SYS_ioctl, file, FLUSH, queue); }

void cfmakeraw(struct termios *settings)
{
    settings->c_iflag &= ~(IGNBRK | BRKINT | PARMRK | ISTRIP | INLCR | IGNCR | ICRNL | IXON);
    settings->c_oflag &= ~OPOST;
    settings->c_lflag &= ~(ECHO | ECHONL | ICANON | ISIG | IEXTEN);
    settings->c_cflag = (settings->c_cflag & ~(CSIZE | PARENB)) | CS8;
    settings->c_cc[VMIN] = 1;
    settings->c_cc[VTIME] = 0;
}
