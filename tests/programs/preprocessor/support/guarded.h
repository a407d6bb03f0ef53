#ifndef GUARDED_H
#define GUARDED_H
int value = 2;
#endif
