/* The settings of terminals. Linux keeps one speed for both directions, among the control flags. */
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "kernel.h"

int tcgetattr(int file, struct termios *settings)
{
    struct termios current = {0};
    if (checked(SYS_ioctl, file, TCGETS, &current) < 0)
        return -1;
    current.c_ispeed = current.c_ospeed = current.c_cflag & CBAUD;
    *settings = current;
    return 0;
}

/* The requests that set follow each other, in the order of TCSANOW, TCSADRAIN and TCSAFLUSH. */
int tcsetattr(int file, int when, const struct termios *settings)
{
    return when < TCSANOW || when > TCSAFLUSH ? fail(EINVAL) : checked(SYS_ioctl, file, TCSETS + when, settings);
}

int cfsetospeed(struct termios *settings, speed_t speed)
{
    if (speed & ~CBAUD)
        return fail(EINVAL);
    settings->c_cflag = (settings->c_cflag & ~CBAUD) | speed;
    settings->c_ispeed = settings->c_ospeed = speed;
    return 0;
}

int cfsetispeed(struct termios *settings, speed_t speed) { return speed ? cfsetospeed(settings, speed) : 0; }
speed_t cfgetospeed(const struct termios *settings) { return settings->c_cflag & CBAUD; }
speed_t cfgetispeed(const struct termios *settings) { return cfgetospeed(settings); }
int tcdrain(int file) { return checked(SYS_ioctl, file, TCSBRK, 1); }
int tcsendbreak(int file, int length) { return checked(SYS_ioctl, file, TCSBRK, 0); }
int tcflow(int file, int action) { return checked(SYS_ioctl, file, TCXONC, action); }
int tcflush(int file, int queue) { return checked(SYS_ioctl, file, TCFLSH, queue); }
int cfsetspeed(struct termios *settings, speed_t speed) { return cfsetospeed(settings, speed); }
int tcsetpgrp(int file, pid_t group) { return checked(SYS_ioctl, file, TIOCSPGRP, &group); }

static pid_t ask_for_id(int file, int request)
{
    pid_t id;
    return checked(SYS_ioctl, file, request, &id) < 0 ? -1 : id;
}

pid_t tcgetpgrp(int file) { return ask_for_id(file, TIOCGPGRP); }
pid_t tcgetsid(int file) { return ask_for_id(file, TIOCGSID); }

void cfmakeraw(struct termios *settings)
{
    settings->c_iflag &= ~(IGNBRK | BRKINT | PARMRK | ISTRIP | INLCR | IGNCR | ICRNL | IXON);
    settings->c_oflag &= ~OPOST;
    settings->c_lflag &= ~(ECHO | ECHONL | ICANON | ISIG | IEXTEN);
    settings->c_cflag = (settings->c_cflag & ~(CSIZE | PARENB)) | CS8;
    settings->c_cc[VMIN] = 1;
    settings->c_cc[VTIME] = 0;
}
