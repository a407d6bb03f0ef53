/* The parts of a path. */
#ifndef _LIBGEN_H
#define _LIBGEN_H

#define basename __xpg_basename
char *basename(char *);
char *dirname(char *);

#endif
