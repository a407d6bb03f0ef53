/* The usual control characters and modes of a terminal. */
#ifndef _SYS_TTYDEFAULTS_H
#define _SYS_TTYDEFAULTS_H

#define CTRL(letter) ((letter) & 037)
#define CEOF 04
#define CEOL 0
#define CERASE 0177
#define CINTR 03
#define CKILL 025
#define CMIN 01
#define CQUIT 034
#define CSUSP 032
#define CTIME 0
#define CDSUSP 031
#define CSTART 021
#define CSTOP 023
#define CLNEXT 026
#define CDISCARD 017
#define CWERASE 027
#define CREPRINT 022
#define CEOT 04
#define CBRK 0
#define CRPRNT 022
#define CFLUSH 017
#define TTYDEF_IFLAG 0x2d22
#define TTYDEF_OFLAG 0x1805
#define TTYDEF_LFLAG 0x8a1b
#define TTYDEF_CFLAG 0x5a0
#define TTYDEF_SPEED 0xd

#endif
