/* The record of who is logged in. */
#ifndef _UTMPX_H
#define _UTMPX_H

#include <bits/session.h>

struct utmpx { __SESSION_MEMBERS };

void setutxent(void);
void endutxent(void);
struct utmpx *getutxent(void);
struct utmpx *getutxid(const struct utmpx *);
struct utmpx *getutxline(const struct utmpx *);
struct utmpx *pututxline(const struct utmpx *);

#ifdef __WITH_GNU
#define UTMPX_FILE _PATH_UTMP
#define WTMPX_FILE _PATH_WTMP
#define _PATH_UTMPX _PATH_UTMP
#define _PATH_WTMPX _PATH_WTMP
int utmpxname(const char *);
void updwtmpx(const char *, const struct utmpx *);
#endif

#endif
