/* The two halves of a device's number. */
#ifndef _SYS_SYSMACROS_H
#define _SYS_SYSMACROS_H

#define major(device) gnu_dev_major(device)
#define minor(device) gnu_dev_minor(device)
#define makedev(major, minor) gnu_dev_makedev(major, minor)

unsigned gnu_dev_major(unsigned long);
unsigned gnu_dev_minor(unsigned long);
unsigned long gnu_dev_makedev(unsigned, unsigned);

#endif
