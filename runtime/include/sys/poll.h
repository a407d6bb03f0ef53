/* An older name for <poll.h>. */
#include <poll.h>
