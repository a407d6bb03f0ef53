/* An older name for <termios.h>. */
#include <termios.h>
